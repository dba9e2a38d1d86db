# Names that are long, in other scripts, or look like markup or terminal codes.
name: '<script>document.title = "ran"</script> & Söhne'
unit: '<b>百万円</b>'
draws: 100_000
risks:
  - name: 地震および津波による損害（関東地方・南海トラフ・その他の地域を含む）
    group: 損害保険/自然災害
    marginal: {family: lognormal, mean: 90, cv: 0.9}
    loadings: {'</text></svg><img src=x>': 0.5}
  - name: مخاطر الائتمان
    group: Кредитный риск
    marginal: {family: gamma, mean: 80, cv: 0.6}
    loadings: {'</text></svg><img src=x>': 0.6}
  - name: '"><img src=x onerror=alert(1)> {{.Name}}'
    marginal: {family: gamma, mean: 50, cv: 1}
    loadings: {WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW: -0.6}
  - name: Haftpflichtversicherung_für_Gewerbe_und_Industrie_einschließlich_Umwelt_und_Produkthaftung_im_Ausland_2026
    marginal: {family: gamma, mean: 50, cv: 0.8}
  - name: "bell\a escape\e[2J override\u202e"
    marginal: {family: gamma, mean: 20, cv: 0.5}
dependence:
  copula: t
  df: 4
  drivers:
    - {name: '</text></svg><img src=x>'}
    - {name: WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW}
measures:
  exceedance:
    - {name: '<i>both</i> 同時', nodes: [損害保険, مخاطر الائتمان], level: 0.9}
scenarios:
  - {name: '<!-- שוק יורד', scale: {مخاطر الائتمان: 1.5}}
limits:
  - {node: '"><img src=x onerror=alert(1)> {{.Name}}', measure: var, level: 0.995, max: 10}
