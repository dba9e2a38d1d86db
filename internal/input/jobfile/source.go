package jobfile

import "github.com/riskagg/aggregate/copula"

// Source ties a model to the file that it was built from. job.Job embeds one, and
// it has no exported field or method: so this module's packages can reach the
// file, through [Of] and [Derive], while the public API promises nothing about it.
type Source[Model any] struct {
	file     *Job
	derive   Deriver[Model]
	branches []Model
}

// Deriver builds the model that has the risks and dependence of a changed copy
// of base's file, under some conditions. It shares with base whatever is unchanged.
type Deriver[Model any] func(base Model, changed *Job, given []copula.Condition) (Model, error)

// NewSource returns what a model built from file embeds.
func NewSource[Model any](file *Job, derive Deriver[Model], branches ...Model) Source[Model] {
	return Source[Model]{file, derive, branches}
}

func (s Source[Model]) origin() Source[Model] { return s }

// Built is a model that embeds a Source.
type Built[Model any] interface{ origin() Source[Model] }

// Of returns a model as it was written. It is read-only.
func Of[Model Built[Model]](model Model) *Job { return model.origin().file }

// BranchesOf returns each dependence of a model that has dependence by groups, as a model
// whose risks are its members. The outermost is first, and each comes before those inside it.
func BranchesOf[Model Built[Model]](model Model) []Model { return model.origin().branches }

// Derive calls base's [Deriver].
func Derive[Model Built[Model]](base Model, changed *Job, given []copula.Condition) (Model, error) {
	return base.origin().derive(base, changed, given)
}
