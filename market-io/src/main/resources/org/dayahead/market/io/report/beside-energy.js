// Reserves, outages and emissions in the report of one clearing.

const MOST_SELLERS = 5;
const MOST_OUTAGES = 30;

function drawReserves(parent, clearing) {
  const { requirements } = clearing;
  if (requirements.length === 0) return;
  const node = section(parent, 'Reserves', 'Each aggregator holds what it sells in every one of its scenarios. A MW earns the price of each requirement in which it counts.');
  chooser(node, 'Requirement', requirements.map((each) => each.id), 0, (panel, index) => {
    const requirement = requirements[index];
    element(panel, 'p', `${requirement.id} counts ${requirement.products.join(', ')} at ${requirement.buses}.`, 'note');
    const sellers = [...requirement.sellers].sort((a, b) => sum(b.values) - sum(a.values));
    const others = sellers.splice(MOST_SELLERS);
    const series = [
      ...sellers.map((each, rank) => bars(each.id, each.values, CYCLE[rank])),
      ...(others.length > 0 ? [bars(plural(others.length, 'other'), clearing.slots.map((unused, slot) => sum(others.map((each) => each.values[slot]))), COLOURS.generation)] : []),
      ...(sum(requirement.shortfall) > 0 ? [bars('Short', requirement.shortfall, COLOURS.curtailed)] : []),
      line('Required', requirement.required, COLOURS.load),
    ];
    if (!series.every((each) => isAllZero(each.data))) seriesChart(panel, { height: 300, description: 'Reserve by seller', xAxis: timeAxis(clearing), unit: 'MW', series, legend: true });
    if (sum(requirement.price) === 0) {
      element(panel, 'p', 'Its price is 0 in every slot.', 'note');
      return;
    }
    element(panel, 'h3', 'Price of a MW held for an hour');
    seriesChart(panel, {
      height: 200, description: 'Reserve price', xAxis: timeAxis(clearing), unit: priceUnit(clearing.currency),
      series: [line('Price', requirement.price, CYCLE[0])],
    });
  });
}

function drawOutages(parent, clearing) {
  const { outages, currency } = clearing;
  if (!outages) return;
  const node = section(parent, 'Limits after an outage', outages.length === 0 ? 'No outage holds the market back.'
    : 'Each line would be at its emergency capacity if the other were lost. Its value is what one more MW of room would save'
      + (outages.length > MOST_OUTAGES ? `. These are the ${MOST_OUTAGES} most valuable of ${formatNumber(outages.length)}.` : '.'));
  if (outages.length === 0) return;
  table(node, ['Line', 'Outage of', withUnit('Value in all', currency && `${currency}/MW`), withUnit('Highest', priceUnit(currency)), 'Capacity (MW)', 'Binds in'],
    [...outages].sort((a, b) => b.total - a.total).slice(0, MOST_OUTAGES)
      .map((each) => [each.line, each.outage, formatNumber(each.total, 2), formatNumber(each.highest, 2), formatNumber(each.capacity), each.slots]), null, ['Capacity', 'Binds']);
}

/** Returns the headline's tiles for emissions, if there are any or a cap. */
function emissionTiles(clearing) {
  const { emissionCap, emissionPrice, currency } = clearing;
  const tonnes = sum(clearing.aggregators.map((each) => each.emissions));
  const perTonne = (price) => `${formatNumber(price)} ${currency ? `${currency}/t` : 'per t'}`;
  return [
    ...(tonnes !== 0 ? [['Emissions', formatAmount(tonnes, 't'),
      `each aggregator's highest scenario${emissionPrice > 0 ? `, taxed at ${perTonne(emissionPrice)}` : ''}`]] : []),
    ...(emissionCap != null ? [['Allowance price', perTonne(clearing.allowancePrice), `under a cap of ${formatAmount(emissionCap, 't')}`]] : []),
  ];
}
