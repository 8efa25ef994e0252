// The report of one clearing.

function drawClearing(parent, clearing) {
  const prices = Float64Array.from(clearing.prices.flatMap((bus) => bus.values)).sort();
  drawHeadline(parent, clearing, prices);
  warnings(parent, clearing.warnings);
  drawBalance(parent, clearing);
  if (prices.length > 0) drawPrices(parent, clearing, prices);
  drawCommitment(parent, clearing);
  drawAggregators(parent, clearing);
  drawLoading(parent, clearing);
  drawOutages(parent, clearing);
  drawReserves(parent, clearing);
  drawSettlement(parent, clearing);
  if (clearing.backtest) drawBacktest(parent, clearing);
}

function drawHeadline(parent, clearing, prices) {
  const { currency } = clearing;
  const [low, high] = [prices[0], prices[prices.length - 1]].map((price) => formatNumber(price));
  const span = low === high ? low : `${low} to ${high}`;
  element(parent, 'p', clearing.about, 'note');
  element(parent, 'p', `The market clears at a social cost of ${formatAmount(clearing.socialCost, currency)}`
    + (prices.length > 0 ? `, with ${low === high ? 'a price of' : 'prices from'} ${span} ${priceUnit(currency)}.` : '.'), 'headline');
  tiles(parent, [
    ['Social cost', formatAmount(clearing.socialCost, currency), `the aggregators' costs${clearing.requirements.some((each) => sum(each.shortfall) > 0) ? ' and reserve shortfalls' : ', summed'}`],
    [withUnit('Prices', priceUnit(currency)), span, `price rule: ${clearing.priceRule}`],
    ['Congestion rent', formatAmount(clearing.congestionRent, currency), 'paid by buyers, not to sellers'],
    ['PV and wind curtailed', formatAmount(clearing.curtailedMwh, 'MWh'),
      `${formatAmount(clearing.curtailedWhileBurningMwh, 'MWh')} while fuel is burnt`],
    ...(clearing.lossMwh ? [['Lost in lines', formatAmount(clearing.lossMwh, 'MWh'), 'sent but not received']] : []),
    ...commitmentTiles(clearing),
    ...emissionTiles(clearing),
  ]);
}

function drawBalance(parent, clearing) {
  const { balance } = clearing;
  const present = (values) => values && values.some((value) => value !== 0);
  const hatched = { color: '#fbe9dc', decal: { color: COLOURS.curtailed, dashArrayX: [1, 0], dashArrayY: [2, 4], rotation: -Math.PI / 4 } };
  const kinds = (list) => list.filter(([kind]) => present(balance[kind]))
    .map(([kind, name]) => bars(name, balance[kind], COLOURS[kind], kind === 'curtailed' ? { itemStyle: hatched } : {}));
  const series = [
    ...kinds([['generation', 'Generation'], ['wind', 'Wind'], ['pv', 'PV'], ['discharge', 'Battery discharge'], ['charge', 'Battery charge']]),
    ...balance.custom.map((each, index) => bars(each.name, each.values, CUSTOM_CYCLE[index % CUSTOM_CYCLE.length])),
    ...kinds([['unserved', 'Unserved load'], ['curtailed', 'Curtailed']]),
    ...(present(balance.load) ? [line('Load', balance.load, COLOURS.load, { width: 2.6 })] : []),
  ];
  const node = section(parent, 'Balance of supply and demand',
    "Means over each aggregator's scenarios. Power taken in, such as charging, is below zero; curtailed power is available but unused.");
  seriesChart(node, { height: 400, description: 'Supply and demand by slot', xAxis: timeAxis(clearing), unit: 'MW', series, legend: true });
}

function drawPrices(parent, clearing, prices) {
  // On a large grid a few extreme prices would leave all others one colour.
  const many = clearing.prices.length > 40;
  const at = (share) => prices[Math.round(share * (prices.length - 1))];
  const clip = many && at(0.99) > at(0.01) ? 0.01 : 0;
  const rows = many ? [...clearing.prices].sort((a, b) => sum(b.values) - sum(a.values)) : clearing.prices;
  const node = section(parent, 'Prices by bus and time', many ? 'Buses from the highest mean price to the lowest. Drag the slider to zoom in.' : null);
  heatMap(node, clearing, { rows, rowName: 'Bus', unit: priceUnit(clearing.currency), colours: VIRIDIS, low: at(clip), high: at(1 - clip) });
}

function drawAggregators(parent, clearing) {
  const node = section(parent, 'Aggregators', 'Each sells one firm schedule, and delivers it in every one of its scenarios.');
  const richest = clearing.aggregators.reduce((best, each, index, all) => (each.fans.length > all[best].fans.length ? index : best), 0);
  chooser(node, 'Aggregator', clearing.aggregators.map((each) => each.id), richest, (panel, index) => {
    const aggregator = clearing.aggregators[index];
    const spread = aggregator.scenarios === 1 ? '' : aggregator.fans.some((fan) => fan.bands)
      ? ' The bands hold all scenarios and the middle 80%; the line is their mean.' : ' Thin lines are scenarios; the thick line is their mean.';
    element(panel, 'p', `Risk: ${aggregator.risk}, over ${plural(aggregator.scenarios, aggregator.hasSet ? 'binding realisation' : 'scenario')}.${spread}`, 'note');
    element(panel, 'h3', 'Firm schedule: export to the grid');
    const byBus = aggregator.schedules.map((each, bus) => bars(`To ${each.name}`, each.values, CYCLE[bus % 6]));
    const several = byBus.length > 1;
    seriesChart(panel, {
      height: several ? 280 : 230, description: 'Firm schedule', xAxis: timeAxis(clearing), unit: 'MW', legend: several,
      series: several ? [...byBus, line('Net export', aggregator.netExport, COLOURS.load)] : byBus,
    });
    const grid = element(panel, 'div', null, 'grid');
    aggregator.fans.forEach((fan) => drawFan(element(grid, 'div'), clearing, fan));
  });
}

function drawFan(parent, clearing, fan) {
  const colour = COLOURS[fan.kind];
  const spread = fan.bands ? [band(fan.bands[0], fan.bands[3], colour), band(fan.bands[1], fan.bands[2], colour)]
    : (fan.lines ?? []).map((values) => line('', values, colour, { width: 1, opacity: 0.45 }));
  const rowsOf = (slot) => {
    const all = (fan.bands ?? fan.lines ?? []).map((values) => values[slot]);
    const rows = all.length === 0 ? [[fan.title, fan.mean[slot]]]
      : [['Highest', Math.max(...all)], ['Mean', fan.mean[slot]], ['Lowest', Math.min(...all)]];
    return rows.map(([name, value]) => [name, `${formatNumber(value)} ${fan.unit}`]);
  };
  element(parent, 'h3', fan.title);
  seriesChart(parent, {
    height: 220, description: fan.title, xAxis: timeAxis(clearing), unit: fan.unit, rowsOf,
    series: [...spread, line('Mean', fan.mean, colour)],
  });
}

function drawLoading(parent, clearing) {
  const { links, linkCount } = clearing;
  const node = section(parent, 'Loading of lines and connections', linkCount === 0 ? 'No line or connection has a limit.'
    : `Flow as a share of the limit, the most loaded first${linkCount > links.length ? `: ${links.length} of ${formatNumber(linkCount)}` : ''}.`);
  if (linkCount > 0) heatMap(node, clearing, { rows: links, rowName: 'Link', unit: '%', colours: BLUES, low: 0, high: 100 });
}

function drawSettlement(parent, clearing) {
  const { aggregators } = clearing;
  const money = scaleFor(aggregators.flatMap((each) => [each.income, each.cost]), clearing.currency);
  const used = ([field]) => aggregators.some((each) => each[field] !== 0);
  const parts = [['reserveIncome', 'From reserves'], ['allowanceIncome', 'From allowances']].filter(used);
  const amounts = [['curtailedMwh', 'Curtailed (MWh)'], ...[['emissions', 'Emissions (t)']].filter(used)];
  const sums = [['income', 'Income'], ...parts, ['cost', 'Cost'], ['profit', 'Profit']];
  const row = (name, figure) => [
    name, formatNumber(figure((each) => sum(each.netExport) * clearing.slotHours), 1),
    ...amounts.map(([field]) => formatNumber(figure((each) => each[field]), 1)),
    ...sums.map(([field]) => money.cell(figure((each) => each[field]))),
  ];
  table(section(parent, 'Settlement', `A buyer's income is negative. The incomes ${parts.length > 0 ? 'from energy ' : ''}sum to minus the congestion rent.`),
    ['Aggregator', 'Net export (MWh)', ...amounts.map(([, name]) => name), ...sums.map(([, name]) => withUnit(name, money.unit))],
    aggregators.map((each) => row(each.id, (of) => of(each))),
    row('Total', (of) => sum(aggregators.map(of))));
}

function drawBacktest(parent, clearing) {
  const { backtest, currency } = clearing;
  const days = backtest.shortfallMwh.map((unused, day) => String(day));
  const percent = (share) => `${formatNumber(100 * share, 0)}%`;
  const node = section(parent, 'Backtest on unseen days', `Every aggregator delivers on ${percent(backtest.shareDelivered)} of `
    + `${plural(days.length, 'day')}. Imbalance is charged at ${formatNumber(backtest.imbalancePrice)} ${priceUnit(currency)}. The table gives means a day.`);
  const hasReserves = clearing.requirements.length > 0;
  if (hasReserves) element(node, 'p', `All reserve is held on ${percent(backtest.shareReserveHeld)} of the days.`, 'note');
  if (backtest.shareDelivered < 1) {
    seriesChart(node, {
      height: 260, description: 'Imbalance by day', xAxis: bottomAxis('Day', { type: 'category', data: days }), unit: 'MWh', legend: true,
      titleOf: (day) => `Day ${day}`,
      series: [bars('Not delivered', backtest.shortfallMwh, COLOURS.curtailed), bars('Surplus', backtest.surplusMwh, COLOURS.wind)],
    });
  }
  const money = scaleFor(backtest.aggregators.flatMap((each) => [each.cost, each.imbalanceCost]), currency);
  table(node, ['Aggregator', 'Days delivered', 'Not delivered (MWh)', 'Surplus (MWh)', withUnit('Cost', money.unit), withUnit('Imbalance cost', money.unit),
    ...(hasReserves ? ['Reserve not held (MWh)'] : [])],
    backtest.aggregators.map((each) => [each.id, percent(each.shareDelivered), formatNumber(each.shortfallMwh, 1),
      formatNumber(each.surplusMwh, 1), money.cell(each.cost), money.cell(each.imbalanceCost),
      ...(hasReserves ? [formatNumber(each.reserveShortfallMwh, 1)] : [])]));
}
