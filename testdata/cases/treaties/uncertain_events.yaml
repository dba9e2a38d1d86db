risks: [{name: wind, marginal: {family: event_table, file: rms_events.csv}}]
draws: 500_000
output: {draws: none}

# Secondary uncertainty, under RMS's headers. Event 4 has no beta, and event 7 never happens.
# expect: says beta
# expect: measures scenario=base node=wind measure=mean -> value 193.5 +- 1e-06
# expect: measures scenario=base node=total measure=sd -> value 472.19188 +- 7.6
# expect: measures scenario=base node=total measure=var_occurrence level=0.99 -> value 2415.5 +- 20
# expect: measures scenario=base node=total measure=var level=0.99 -> value 2491 +- 10
