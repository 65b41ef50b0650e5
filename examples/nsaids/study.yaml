# Simulated: current use makes a bleed 4 times as likely in women and 2.5 times in men, and recent use 1.4 times.
id: nsaids
name: Anti-inflammatory drugs and gastrointestinal bleeding in a simulated register
seed: 1
timescale: age
codes:
  bleed: [K25-K28, K92.2]
  nsaid: [M01A]
  cancer: [C]
  diabetes: [E10-E14]
  gastritis: [K29]
followUp:
  from: {washoutDays: 365}
  exclude: [cancer]
  outcome: bleed
variables:
  sex: {type: category, reference: F, labels: {F: women, M: men}}
  smoker: {type: number}
  covered: {type: current, codes: nsaid, supplyDays: 90, graceDays: 30, label: cover by a prescription}
  lastYear: {type: ever, codes: nsaid, window: 365d, label: a prescription in the last year}
  everUsed: {type: ever, codes: nsaid, label: any earlier prescription}
  diabetes: {type: ever, codes: diabetes}
  gastritis: {type: ever, codes: gastritis}
  use:
    type: derived
    label: NSAID use
    formula: ifelse(covered, "current", ifelse(lastYear, "recent", ifelse(everUsed, "past", "never")))
  comorbidity: {type: derived, formula: diabetes + 2 * gastritis, label: comorbidity score}
design: {type: simple, controls: 6, match: [sex]}
models:
  main:
    formula: use + comorbidity
    by: sex
    vary: {covered.graceDays: [0, 60, 120]}
    contrasts: {current against past use: "use[current] - use[past]"}
    attributable: {NSAID use: {use: never}}
  smoking:
    formula: use + comorbidity + smoker
    missing: impute
  later:
    formula: use + comorbidity
    subset: sinceEntry > 2
