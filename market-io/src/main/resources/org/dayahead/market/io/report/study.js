// The report of battery studies.

function drawStudies(parent, report) {
  const { studies, levelUnit } = report;
  const view = {
    currency: studies[0].currency,
    levelText: (level) => `${formatNumber(level)}${levelUnit.startsWith('%') ? '' : ' '}${levelUnit}`.trim(),
    xAxis: bottomAxis(withUnit('Battery level', levelUnit), { type: 'value', min: 'dataMin', max: 'dataMax', splitLine: { show: false } }),
  };
  drawFindings(parent, report, view);
  warnings(parent, studies.flatMap((study) => study.levels.filter((level) => level.failure)
    .map((level) => `${study.name} failed at ${view.levelText(level.level)}: ${level.failure}`)));
  drawSocietyCurves(parent, studies, view);
  const leading = studies.reduce((best, study, index) => (rank(study) > rank(studies[best]) ? index : best), 0);
  chooser(parent, 'Study shown below', studies.map((study) => study.name), leading, (panel, index) => {
    const study = studies[index];
    drawProfitCurves(panel, study, view);
    drawMoves(panel, study, view);
    drawSizes(panel, study, view);
    drawUncertainty(panel, study);
    element(panel, 'h2', `One day in detail: ${study.name}`);
    chooser(panel, 'Battery level', study.levels.map((level) => view.levelText(level.level)), Math.max(0, study.best), (inner, at) => {
      const { clearing, failure } = study.levels[at];
      if (clearing) drawClearing(inner, clearing);
      else warnings(inner, [failure]);
    });
  });
}

/** Returns a figure at each level, less its value at the first level that cleared. */
function changes(study, figure) {
  const first = study.levels.find((level) => level.clearing);
  return study.levels.map((level) => (level.clearing ? figure(level) - figure(first) : null));
}

const gains = (study) => changes(study, (level) => -level.clearing.socialCost - level.batteryCost);

/** The study that opens first is one with lone moves, and of those the one where batteries gain most. */
const rank = (study) => (study.moves.length > 0 && study.best >= 0 ? gains(study)[study.best] : -Infinity);

function drawFindings(parent, report, view) {
  const cleared = report.studies.filter((study) => study.best >= 0);
  const best = (study) => study.levels[study.best];
  const levels = cleared.map((study) => best(study).level);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const nameAt = (level) => cleared[levels.indexOf(level)].name;
  element(parent, 'p', cleared.length === 0 ? 'No market of this study cleared.' : low === high
    ? `After their own cost, batteries serve society best at ${view.levelText(low)}.`
    : `After their own cost, batteries serve society best at between ${view.levelText(low)} (${nameAt(low)}) and ${view.levelText(high)} (${nameAt(high)}).`, 'headline');
  report.notes.forEach((note) => element(parent, 'p', note, 'note'));
  const money = scaleFor(cleared.map((study) => best(study).clearing.socialCost), view.currency);
  table(section(parent, 'Best battery levels', 'The gain is the social cost saved less the battery cost. A common level is an equilibrium if no aggregator gains by moving alone to the next level up or down.'),
    ['Study', 'Best for society', withUnit('Gain', money.unit), withUnit('Social cost', money.unit), 'Equilibrium'],
    cleared.map((study) => [study.name, view.levelText(best(study).level), money.cell(gains(study)[study.best]),
      money.cell(best(study).clearing.socialCost), { true: 'yes', false: 'no', null: 'not tested' }[best(study).equilibrium]]));
}

/** Draws curves against the battery level. A diamond marks each curve's peak. */
function curveChart(parent, title, unit, curves, view) {
  const scale = scaleFor(curves.flatMap((curve) => curve.values), unit);
  let index = -1;
  const series = curves.map((curve) => {
    // A variant shares the colour and the legend entry of the curve before it.
    if (!curve.isVariant) index += 1;
    const colour = CYCLE[index % CYCLE.length];
    const data = curve.study.levels.map((level, at) => [level.level, scale.of(curve.values[at])]);
    if (curve.isVariant) return { ...line(curve.name, data, colour, { type: 'dashed', width: 1.4 }), unlisted: true };
    return {
      ...line(curve.name, data, colour),
      showSymbol: true, symbol: SYMBOLS[index % SYMBOLS.length], symbolSize: 6,
      markPoint: {
        silent: true, symbol: 'diamond', symbolSize: 17, itemStyle: { color: colour, borderColor: COLOURS.load, borderWidth: 1.2 },
        data: curve.peak >= 0 ? [{ coord: data[curve.peak] }] : [],
      },
    };
  });
  const node = element(parent, 'div');
  element(node, 'h3', title);
  seriesChart(node, { height: 340, description: title, xAxis: view.xAxis, unit: scale.unit, series, legend: true, scale: true, titleOf: view.levelText });
}

function drawSocietyCurves(parent, studies, view) {
  const variants = studies.filter((study) => study.isVariant).map((study) => study.name);
  const grid = element(section(parent, 'What batteries do for society', 
    `Diamonds mark the peaks.${variants.length > 0 ? ` Dashed curves, which may lie on the solid ones: ${variants.join('; ')}.` : ''}`), 'div', null, 'grid wide');
  const each = (figure) => studies.map((study) => ({
    study, name: study.name, isVariant: study.isVariant, values: study.levels.map((level) => (level.clearing ? figure(level.clearing) : null)),
  }));
  const spread = (clearing) => {
    const prices = Float64Array.from(clearing.prices.flatMap((bus) => bus.values)).sort();
    return prices[prices.length - 1] - prices[0];
  };
  curveChart(grid, 'Social cost', view.currency, each((clearing) => clearing.socialCost), view);
  curveChart(grid, 'Gain: social cost saved less battery cost', view.currency,
    studies.map((study) => ({ study, name: study.name, isVariant: study.isVariant, values: gains(study), peak: study.best })), view);
  curveChart(grid, 'PV and wind curtailed while fuel is burnt', 'MWh', each((clearing) => clearing.curtailedWhileBurningMwh), view);
  curveChart(grid, 'Highest less lowest price', priceUnit(view.currency), each(spread), view);
}

function drawProfitCurves(parent, study, view) {
  const node = section(parent, `What batteries earn each aggregator: ${study.name}`,
    'The change from the first level when all raise their batteries together, at midway prices. Diamonds mark the peaks.');
  const grid = element(node, 'div', null, 'grid wide');
  const curves = (afterCost) => study.aggregators.map((aggregator, index) => ({
    study, name: aggregator.id, peak: afterCost ? aggregator.best : -1,
    values: changes(study, (level) => level.clearing.aggregators[index].profit - (afterCost ? level.batteryCosts[index] : 0)),
  }));
  curveChart(grid, 'Change in profit before battery cost', view.currency, curves(false), view);
  curveChart(grid, 'Change in profit after battery cost', view.currency, curves(true), view);
}

function drawMoves(parent, study, view) {
  if (study.moves.length === 0) return;
  const money = scaleFor([study.levels[study.best]?.clearing.socialCost], view.currency);
  const steps = [...new Map(study.moves.map((move) => [`${move.from} ${move.to}`, move])).values()];
  const gain = (id, step) => study.moves.find((move) => move.id === id && move.from === step.from && move.to === step.to)?.gain;
  table(section(parent, `Moving alone: ${study.name}`,
    `${withUnit("The change in one aggregator's profit after battery cost", money.unit)} when it alone changes its level. A positive number shows that the starting level is no equilibrium.`),
  ['Aggregator', 'Best level together', ...steps.map((step) => `${formatNumber(step.from)} → ${formatNumber(step.to)}`)],
  study.aggregators.map((each) => [each.id, each.best < 0 ? '–' : view.levelText(study.levels[each.best].level),
    ...steps.map((step) => money.cell(gain(each.id, step)))]));
}

function drawSizes(parent, study, view) {
  const { sizes } = study;
  if (!sizes) return;
  const title = `Each chooses its own size: ${study.name}`;
  if (sizes.failure) {
    section(parent, title, sizes.failure);
    return;
  }
  const best = study.levels[study.best];
  const node = section(parent, title, 'Every aggregator sizes its battery inside one clearing. That is a competitive equilibrium: at its prices, nobody gains from another size.'
    + (best ? ` It costs ${formatAmount(best.clearing.socialCost + best.batteryCost - sizes.totalCost, view.currency)} less than the best common level.` : ''));
  table(node, ['Aggregator', 'Its size'], study.aggregators.map((each, index) => [each.id, view.levelText(sizes.levels[index])]));
}

function drawUncertainty(parent, study) {
  if (study.uncertainty.length === 0) return;
  const money = scaleFor(study.uncertainty.map((each) => each.profit), study.currency);
  table(section(parent, `The price of uncertainty: ${study.name}`,
    'Without the added batteries: each profit against that with its mean PV and wind known for certain. An aggregator that serves its own load has a negative profit, since that service earns nothing here.'),
  ['Aggregator', ...['Profit', 'Profit if certain', 'Price of uncertainty'].map((name) => withUnit(name, money.unit))],
  study.uncertainty.map((each) => [each.id, ...[each.profit, each.certainProfit, each.certainProfit - each.profit].map(money.cell)]));
}
