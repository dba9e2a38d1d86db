package store

import "github.com/riskagg/aggregate/results"

// TreatiesTable names the table that a run has only if it has treaties.
const TreatiesTable = "treaties"

// tables describes every table but the draws, once, for Parquet, for JSON and
// for reading back. Each also starts with run_id, job and as_of.
func tables() []table {
	return []table{measures(), allocation(), exceedance(), curve(), drivers(), limits(), nodes(), scenarioList(), treaties(), occurrenceCurve(), pathTable()}
}

func measures() table {
	type row = results.Measure
	return describe("measures", func(t *results.Tables) *[]row { return &t.Measures },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("node", func(r *row) *string { return &r.Node }),
		label("kind", func(r *row) *results.Kind { return &r.Kind }),
		optionalLabel("parent", func(r *row) *string { return &r.Parent }),
		label("measure", func(r *row) *string { return &r.Measure }),
		optionalNumber("level", func(r *row) **float64 { return &r.Level }),
		optionalNumber("value", func(r *row) **float64 { return &r.Value }),
		optionalNumber("low", func(r *row) **float64 { return &r.Low }),
		optionalNumber("high", func(r *row) **float64 { return &r.High }),
		label("method", func(r *row) *results.Method { return &r.Method }),
		optionalNumber("change", func(r *row) **float64 { return &r.Change }),
		optionalLabel("unit", func(r *row) *string { return &r.Unit }))
}

func allocation() table {
	type row = results.Allocation
	return describe("allocation", func(t *results.Tables) *[]row { return &t.Allocation },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("node", func(r *row) *string { return &r.Node }),
		label("kind", func(r *row) *results.Kind { return &r.Kind }),
		optionalLabel("parent", func(r *row) *string { return &r.Parent }),
		label("measure", func(r *row) *string { return &r.Measure }),
		number("level", func(r *row) *float64 { return &r.Level }),
		optionalNumber("value", func(r *row) **float64 { return &r.Value }),
		optionalNumber("low", func(r *row) **float64 { return &r.Low }),
		optionalNumber("high", func(r *row) **float64 { return &r.High }),
		optionalNumber("share", func(r *row) **float64 { return &r.Share }),
		optionalLabel("unit", func(r *row) *string { return &r.Unit }))
}

func exceedance() table {
	type row = results.Exceedance
	return describe("exceedance", func(t *results.Tables) *[]row { return &t.Exceedance },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("name", func(r *row) *string { return &r.Name }),
		number("probability", func(r *row) *float64 { return &r.Probability }),
		number("low", func(r *row) *float64 { return &r.Low }),
		number("high", func(r *row) *float64 { return &r.High }),
		count("count", func(r *row) *int64 { return &r.Count }),
		optionalNumber("return_period", func(r *row) **float64 { return &r.ReturnPeriod }),
		optionalNumber("independent", func(r *row) **float64 { return &r.Independent }),
		optionalNumber("conditional", func(r *row) **float64 { return &r.Conditional }))
}

func curve() table {
	return curveTable("curve", func(t *results.Tables) *[]results.CurvePoint { return &t.Curve })
}

func occurrenceCurve() table {
	return curveTable("occurrence_curve", func(t *results.Tables) *[]results.CurvePoint { return &t.OccurrenceCurve }).ifAny()
}

func curveTable(name string, rowsOf func(*results.Tables) *[]results.CurvePoint) table {
	type row = results.CurvePoint
	return describe(name, rowsOf,
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("node", func(r *row) *string { return &r.Node }),
		number("probability", func(r *row) *float64 { return &r.Probability }),
		number("return_period", func(r *row) *float64 { return &r.ReturnPeriod }),
		number("loss", func(r *row) *float64 { return &r.Loss }))
}

func pathTable() table {
	type row = results.PathPoint
	return describe("path", func(t *results.Tables) *[]row { return &t.Path },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("node", func(r *row) *string { return &r.Node }),
		count("period", func(r *row) *int64 { return &r.Period }),
		label("measure", func(r *row) *string { return &r.Measure }),
		optionalNumber("level", func(r *row) **float64 { return &r.Level }),
		optionalNumber("value", func(r *row) **float64 { return &r.Value }),
		optionalNumber("low", func(r *row) **float64 { return &r.Low }),
		optionalNumber("high", func(r *row) **float64 { return &r.High })).ifAny()
}

func treaties() table {
	type row = results.TreatyOutcome
	return describe(TreatiesTable, func(t *results.Tables) *[]row { return &t.Treaties },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("name", func(r *row) *string { return &r.Name }),
		optionalNumber("recovery", func(r *row) **float64 { return &r.Recovery }),
		number("reinstatement_premium", func(r *row) *float64 { return &r.ReinstatementPremium }),
		number("attach_probability", func(r *row) *float64 { return &r.AttachProbability }),
		optionalNumber("exhaust_probability", func(r *row) **float64 { return &r.ExhaustProbability })).ifAny()
}

func drivers() table {
	type row = results.Driver
	return describe("drivers", func(t *results.Tables) *[]row { return &t.Drivers },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("driver", func(r *row) *string { return &r.Driver }),
		number("level", func(r *row) *float64 { return &r.Level }),
		number("score", func(r *row) *float64 { return &r.Score }),
		number("percentile", func(r *row) *float64 { return &r.Percentile }))
}

func limits() table {
	type row = results.Limit
	return describe("limits", func(t *results.Tables) *[]row { return &t.Limits },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		label("node", func(r *row) *string { return &r.Node }),
		label("measure", func(r *row) *string { return &r.Measure }),
		optionalNumber("level", func(r *row) **float64 { return &r.Level }),
		number("max", func(r *row) *float64 { return &r.Max }),
		optionalNumber("value", func(r *row) **float64 { return &r.Value }),
		flag("breached", func(r *row) *bool { return &r.Breached }))
}

func nodes() table {
	type row = results.Node
	return describe("nodes", func(t *results.Tables) *[]row { return &t.Nodes },
		label("node", func(r *row) *string { return &r.Node }),
		label("kind", func(r *row) *results.Kind { return &r.Kind }),
		optionalLabel("parent", func(r *row) *string { return &r.Parent }),
		optionalLabel("column", func(r *row) *string { return &r.Column }))
}

func scenarioList() table {
	type row = results.Scenario
	return describe("scenarios", func(t *results.Tables) *[]row { return &t.Scenarios },
		label("scenario", func(r *row) *string { return &r.Scenario }),
		optionalNumber("probability", func(r *row) **float64 { return &r.Probability }))
}
