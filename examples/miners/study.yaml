# Simulated: at age 60, each 100 WLM received five or more years before adds 1.2 to the relative risk. That falls by two fifths with each decade of age.
id: radon
name: Radon and lung cancer in a simulated cohort of miners
seed: 1
timescale: age
variables:
  smoker: {type: category, reference: "no"}
  mine: {type: category}
  radon: {type: cumulative, exposure: radon, lag: 5, unit: WLM}
  young: {type: cumulative, exposure: radon, lag: 5, toAge: 35, unit: WLM, label: radon before age 35}
  older: {type: cumulative, exposure: radon, lag: 5, fromAge: 35, unit: WLM, label: radon from age 35}
  decades: {type: derived, formula: (time - 60) / 10, label: decades of age above 60}
design: {type: counterMatching, by: radon, cuts: {caseQuantiles: 4}, perStratum: 2}
models:
  main:
    formula: smoker
    excess: [{terms: "per(radon, 100)", modifiers: decades}]
    by: mine
    vary: {radon.lag: [0, 10, 15]}
    attributable: {radon: {radon: 0}}
  ages:
    formula: smoker
    excess: ["per(young, 100) + per(older, 100)"]
