# More scenarios and limit checks than the page shows, on small whole amounts.
draws: 20_000
risks:
  - {name: fires, marginal: {family: poisson, mean: 2}}
  - {name: floods, marginal: {family: poisson, mean: 1}}
dependence: {copula: gumbel, tau: 0.4}
measures:
  levels: [0.9, 0.95, 0.99]
  exceedance:
    - {name: both, nodes: [fires, floods], above: 3}
limits:
  - {node: total, measure: var, level: 0.99, max: 12, scenario: all}
scenarios:
  - {name: fires_55, scale: {fires: 0.55}}
  - {name: fires_60, scale: {fires: 0.6}}
  - {name: fires_65, scale: {fires: 0.65}}
  - {name: fires_70, scale: {fires: 0.7}}
  - {name: fires_75, scale: {fires: 0.75}}
  - {name: fires_80, scale: {fires: 0.8}}
  - {name: fires_85, scale: {fires: 0.85}}
  - {name: fires_90, scale: {fires: 0.9}}
  - {name: fires_95, scale: {fires: 0.95}}
  - {name: fires_100, scale: {fires: 1}}
  - {name: fires_105, scale: {fires: 1.05}}
  - {name: fires_110, scale: {fires: 1.1}}
  - {name: fires_115, scale: {fires: 1.15}}
  - {name: fires_120, scale: {fires: 1.2}}
  - {name: fires_125, scale: {fires: 1.25}}
  - {name: fires_130, scale: {fires: 1.3}}
  - {name: fires_135, scale: {fires: 1.35}}
  - {name: fires_140, scale: {fires: 1.4}}
  - {name: fires_145, scale: {fires: 1.45}}
  - {name: fires_150, scale: {fires: 1.5}}
  - {name: fires_155, scale: {fires: 1.55}}
  - {name: fires_160, scale: {fires: 1.6}}
  - {name: fires_165, scale: {fires: 1.65}}
  - {name: fires_170, scale: {fires: 1.7}}
  - {name: fires_175, scale: {fires: 1.75}}
  - {name: fires_180, scale: {fires: 1.8}}
  - {name: fires_185, scale: {fires: 1.85}}
  - {name: fires_190, scale: {fires: 1.9}}
  - {name: fires_195, scale: {fires: 1.95}}
  - {name: fires_200, scale: {fires: 2}}
  - {name: fires_205, scale: {fires: 2.05}}
  - {name: fires_210, scale: {fires: 2.1}}
  - {name: fires_215, scale: {fires: 2.15}}
  - {name: fires_220, scale: {fires: 2.2}}
  - {name: fires_225, scale: {fires: 2.25}}
  - {name: fires_230, scale: {fires: 2.3}}
  - {name: fires_235, scale: {fires: 2.35}}
  - {name: fires_240, scale: {fires: 2.4}}
  - {name: fires_245, scale: {fires: 2.45}}
  - {name: fires_250, scale: {fires: 2.5}}
