package jobfile

import (
	"math"
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/num/credit"
	"github.com/riskagg/aggregate/marginals"
)

// Ratings is the job's rating scale, or a scenario's changes to it.
type Ratings struct {
	doc.Written
	marginals.Ratings
	// Adjustments say how the matrix differs from what was written.
	Adjustments []string

	spreads []doc.Entry[float64]
}

// Scale returns the ratings as a marginal takes them. It may be called on nil.
func (s *Ratings) Scale() *marginals.Ratings {
	if s == nil {
		return nil
	}
	return &s.Ratings
}

func (f *files) ratingsType(whole bool) doc.Type[*Ratings] {
	transitions := doc.KeyFunc("transitions", "The chances of moving between ratings in one period: best rating first, default last.",
		f.transitionsType(), func(into *Ratings, read Ratings) { into.Ratings, into.Adjustments = read.Ratings, read.Adjustments })
	if whole {
		transitions = transitions.Required()
	}
	spreads := doc.Key("spreads", "Each rating's credit spread, for migration with a duration.",
		doc.Map("rating", coefficient()), func(r *Ratings) *[]doc.Entry[float64] { return &r.spreads })
	return doc.Pointer(doc.Object(transitions, spreads))
}

func (f *files) transitionsType() doc.Type[Ratings] {
	file := doc.Then(doc.Either(pathType(), doc.Is(doc.Mapping), doc.Object(sourceFields()...)), func(r *doc.Reader, n *doc.Node, s source) Ratings {
		return f.readTransitions(r, n, s).normalise(r)
	})
	file.Wants = "a table's file"
	rows := doc.Map("rating", doc.Map("rating", notNegative()))
	inline := doc.Then(rows, func(r *doc.Reader, n *doc.Node, rows []doc.Entry[[]doc.Entry[float64]]) Ratings {
		return inlineTransitions(n, rows).normalise(r)
	})
	return doc.Either(file, func(n *doc.Node) bool { return n.Kind == doc.Mapping && given(n, "file", "csv") == nil }, inline)
}

// joinRatings puts the spreads in the order of the matrix, and gives each scenario's ratings what they leave as it is.
func (j *Job) joinRatings(r *doc.Reader) {
	base := j.Ratings
	if base != nil && base.Sound() {
		base.orderSpreads(r)
	}
	for _, s := range j.Scenarios {
		switch own := s.Ratings; {
		case own == nil || own.Broken || base != nil && base.Broken:
		case base == nil:
			r.Fail(own.At, "the job has no ratings for the scenario to change")
		case own.Names != nil && !slices.Equal(own.Names, base.Names):
			r.Fail(own.At.Get("transitions"), "the matrix has the ratings %s, and the job's has %s; they must be the same", doc.Listed(own.Names), doc.Listed(base.Names))
		default:
			if own.Names == nil {
				own.Names, own.Transitions = base.Names, base.Transitions
			}
			own.Spreads = slices.Clone(base.Spreads)
			own.orderSpreads(r)
		}
	}
}

func (s *Ratings) orderSpreads(r *doc.Reader) {
	if s.spreads == nil {
		return
	}
	before, alive := r.Failures(), s.Names[:len(s.Names)-1]
	if s.Spreads == nil {
		s.Spreads = slices.Repeat([]float64{math.NaN()}, len(alive))
	}
	for _, e := range s.spreads {
		switch i := slices.Index(s.Names, e.Name); {
		case i < 0:
			r.Unknown(e.At, "rating", e.Name, func() []string { return alive })
		case i == len(alive):
			r.Fail(e.At, "default has no spread; the loss there is exposure x lgd")
		default:
			s.Spreads[i] = e.Value
		}
	}
	if i := slices.IndexFunc(s.Spreads, math.IsNaN); i >= 0 && r.Failures() == before {
		r.Fail(s.At.Get("spreads"), "there is no spread for %s; each rating but default needs one", doc.Quote(alive[i]))
	}
	s.Broken = r.Failures() > before
}

// valuesType reads a list of values, or a migration's value at each rating.
func valuesType() doc.Type[marginals.Spec] {
	list := doc.Convert(doc.List(doc.AnyNumber(), 1, doc.MaxValues), func(values []float64) (s marginals.Spec) {
		setList(&s, "values", values)
		return s
	})
	byRating := doc.Convert(doc.Map("rating", doc.AnyNumber()), func(values []doc.Entry[float64]) (s marginals.Spec) {
		for _, e := range values {
			setNumber(&s, credit.ValuePrefix+e.Name, e.Value)
		}
		return s
	})
	return doc.Either(list, doc.Is(doc.Mapping), byRating)
}

// formName is the name that a family's forms have for a parameter: values for value.BBB.
func formName(parameter string) string {
	if strings.HasPrefix(parameter, credit.ValuePrefix) {
		return "values"
	}
	return parameter
}

func hasValuesByRating(s *marginals.Spec) bool {
	for parameter := range s.Numbers {
		if strings.HasPrefix(parameter, credit.ValuePrefix) {
			return true
		}
	}
	return false
}
