package figures_test

import (
	"reflect"
	"testing"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/engine/figures"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

func TestSavingMemoryInAVeryLargeTreeMovesNoFigure(t *testing.T) {
	j, err := job.Load("../../../configs/loan_book.yaml", job.Options{Draws: "4096"})
	if err != nil {
		t.Fatal(err)
	}
	cases, err := scenarios.Expand(j, nil)
	if err != nil {
		t.Fatal(err)
	}
	tables := func() results.Tables {
		e, o := engine.New(cases), engine.Options{Workers: 2}
		if err := e.Prepare(t.Context(), o); err != nil {
			t.Fatal(err)
		}
		state := e.NewState(0, 1)
		if err := e.Advance(t.Context(), state, o); err != nil {
			t.Fatal(err)
		}
		outcome, err := e.Finish(t.Context(), state, o)
		if err != nil {
			t.Fatal(err)
		}
		return outcome.Tables
	}
	want := tables()
	defer func(usual int) { *figures.MostNodesSideBySide = usual }(*figures.MostNodesSideBySide)
	if *figures.MostNodesSideBySide = 0; !reflect.DeepEqual(tables(), want) {
		t.Error("the tables differ")
	}
}
