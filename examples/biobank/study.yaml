# A simulated biobank. Another program drew a control for each case of the first years. The study adopts those sets, gives every case
# two controls, and scans 48 proteins. Three of them matter: IL6, GDF15 and, the other way, KLOTHO.
id: biobank
name: Plasma proteins and heart failure in a simulated biobank
seed: 7
variables:
  sex: {type: category}
  age: {type: number, label: age at entry, unit: years}
  bmi: {type: number, label: body mass index, unit: kg/m²}
  proteins: {type: panel, measured: true}
design: {type: simple, controls: 2, match: [sex]}
batches: {size: 88, duplicates: 2}
models:
  scan: {formula: perSd(proteins) + age + bmi, by: sex}
  gdf15: {formula: 'quantiles(proteins["GDF15"], 4) + age + bmi'}
