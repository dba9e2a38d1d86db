# For golangci-lint at the version that .ci/run pins.
version: "2"

run:
  build-tags: [integration]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocheckcompilerdirectives
    - intrange
    - makezero
    - nilerr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - usetesting
    - wastedassign

  settings:
    errcheck:
      # Messages to a terminal or a buffer. Files are checked when they are flushed and closed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]

    nolintlint:
      require-explanation: true
      require-specific: true

    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
        - name: error-naming
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: file-length-limit
          arguments: [{max: 400}]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else

    staticcheck:
      # The defaults, less QF1008: naming an embedded field often reads better.
      checks: [all, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022, -QF1008]

    # Imports point down:
    # cmd > pipeline > internal/engine > scenarios > job > {copula, marginals, risk} > the leaves.
    # A test may import from above, to check its package end to end.
    depguard:
      rules:
        flags-stay-in-cmd:
          files: [$all, "!$test", "!${config-path}/cmd/**", "!${config-path}/bench/**"]
          deny:
            - {pkg: github.com/spf13, desc: only commands know about flags}
        below-pipeline:
          files:
            - "!$test"
            - ${config-path}/internal/{engine,input,num,present,runfolder,simd}/**
            - ${config-path}/{scenarios,job,copula,marginals,risk}/**
          deny:
            - {pkg: github.com/riskagg/aggregate/pipeline, desc: imports point down}
            - {pkg: github.com/riskagg/aggregate/internal/command, desc: commands stay off the simulation path}
        engine:
          files: ["!$test", "${config-path}/internal/engine/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/internal/runfolder, desc: the engine knows nothing of files}
            - {pkg: github.com/riskagg/aggregate/internal/present, desc: imports point down}
        parts-of-the-engine:
          files: ["!$test", "${config-path}/internal/engine/*/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/internal/engine$, desc: the engine imports its parts}
        figures-come-last:
          files: ["!$test", "${config-path}/internal/engine/{loans,occurrence,proposal,ranked,source,tally,ties,treaty,tree,weighted}/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/internal/engine/figures, desc: imports point down}
        below-engine:
          files: ["!$test", "${config-path}/{scenarios,job,copula,marginals,risk}/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/internal/engine, desc: imports point down}
            - {pkg: github.com/riskagg/aggregate/internal/runfolder, desc: only the pipeline writes a run}
            - {pkg: github.com/riskagg/aggregate/internal/present, desc: imports point down}
        below-scenarios:
          files: ["!$test", "${config-path}/{job,copula,marginals,risk}/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/scenarios, desc: imports point down}
        mathematics:
          files: ["!$test", "${config-path}/{copula,marginals,risk}/**"]
          deny:
            - {pkg: github.com/riskagg/aggregate/job, desc: imports point down}
            - {pkg: github.com/riskagg/aggregate/copula, desc: "copula, marginals and risk know nothing of each other"}
            - {pkg: github.com/riskagg/aggregate/marginals, desc: "copula, marginals and risk know nothing of each other"}
            - {pkg: github.com/riskagg/aggregate/risk, desc: "copula, marginals and risk know nothing of each other"}
            - {pkg: github.com/riskagg/aggregate/internal/input/table, desc: the mathematics knows nothing of files}
            - {pkg: github.com/apache/arrow, desc: the mathematics knows nothing of files}
            - {pkg: os$, desc: the mathematics knows nothing of files}
            - {pkg: gopkg.in/yaml.v3, desc: the mathematics knows nothing of YAML}
        leaves:
          files:
            - "!$test"
            - ${config-path}/results/**
            - "!${config-path}/internal/simd/kernel/generate/**"
            - ${config-path}/internal/{hooks,num,parallel,process,simd,text,input/document,input/problem,input/table}/**
          list-mode: lax
          allow:
            - github.com/riskagg/aggregate/internal/input/problem
            - github.com/riskagg/aggregate/internal/input/table
            - github.com/riskagg/aggregate/internal/num
            - github.com/riskagg/aggregate/internal/parallel
            - github.com/riskagg/aggregate/internal/process
            - github.com/riskagg/aggregate/internal/simd
            - github.com/riskagg/aggregate/internal/text
          deny:
            - {pkg: github.com/riskagg/aggregate, desc: a leaf imports only other leaves}

  exclusions:
    rules:
      # A deferred Close releases a file that was only read, or one whose failure is already reported.
      - linters: [errcheck]
        source: '^\s*defer .*\.Close\(\)'
      # Outside the public packages, a method that only satisfies an interface needs no comment.
      - linters: [revive]
        path: ^(internal|cmd|bench)/
        text: "^exported: exported method"
      - linters: [revive]
        path: _test\.go$
        text: "^file-length-limit"
