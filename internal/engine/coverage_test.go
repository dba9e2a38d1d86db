package engine

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/riskagg/aggregate/internal/engine/books"
	"github.com/riskagg/aggregate/internal/num/near"
	"github.com/riskagg/aggregate/results"
	"github.com/riskagg/aggregate/scenarios"
)

var (
	coverageSeeds = flag.Int("seeds", 200, "how many seeds each book of the coverage tests is run with")
	everyBook     = flag.Bool("every-book", false, "run every book under tail sampling, and not one of each kind")
)

// coverage returns how often the interval of each of a book's known figures holds the truth.
// A figure without an interval counts as a miss: each of these books should have them all.
func coverage(t *testing.T, b books.Book, seeds int) map[string]float64 {
	t.Helper()
	j, covered := *load(t, b.Job).job, map[string]float64{}
	for name := range b.Truth {
		covered[name] = 0
	}
	count := func(name string, low, high *float64) {
		want, known := b.Truth[name]
		if slack := 1e-9 * (1 + math.Abs(want)); known && low != nil && *low-slack <= want && want <= *high+slack {
			covered[name]++
		}
	}
	for seed := range seeds {
		j.Seed = uint64(seed)
		cases, err := scenarios.Expand(&j, nil)
		if err != nil {
			t.Fatal(err)
		}
		e := New(cases)
		if err := e.Prepare(t.Context(), Options{Workers: 1}); err != nil {
			t.Fatal(err)
		}
		tables := run(t, e, Options{}).Tables
		for _, row := range tables.Measures {
			if row.Scenario == results.Base {
				count(row.Node+" "+row.Measure, row.Low, row.High)
			}
		}
		for _, row := range tables.Allocation {
			if row.Scenario == results.Base {
				count("share of "+row.Node+" "+row.Measure, row.Low, row.High)
			}
		}
		for _, row := range tables.Exceedance {
			count(row.Name+" in "+row.Scenario, &row.Low, &row.High)
		}
	}
	for name := range covered {
		covered[name] /= float64(seeds)
	}
	return covered
}

// checkCoverage holds every interval of some books to 90 in 100.
func checkCoverage(t *testing.T, list []books.Book) {
	for _, b := range list {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			covered := coverage(t, b, *coverageSeeds)
			for _, name := range slices.Sorted(maps.Keys(covered)) {
				line := fmt.Sprintf("%s: %.1f in 100 cover %.6g", name, 100*covered[name], b.Truth[name])
				if covered[name] < 0.9 {
					t.Error(line)
				} else {
					t.Log(line)
				}
			}
		})
	}
}

// sampledInTheTail returns the books under tail sampling, with few draws, since each is worth many.
func sampledInTheTail(list []books.Book) []books.Book {
	for i := range list {
		list[i].Job = strings.Replace(list[i].Job, "draws: 20000", "draws: 8192\nsampling: tail", 1)
	}
	return list
}

func TestWeightedIntervalsCoverTheTruth(t *testing.T) {
	list := slices.Concat(books.Light(), books.Heavy(), books.Discrete())
	if !*everyBook { // The pilots make a run several times as long.
		list = slices.DeleteFunc(list, func(b books.Book) bool {
			return !slices.Contains([]string{"two normals", "a lognormal with sigma 3", "two classes of loans"}, b.Name)
		})
	}
	checkCoverage(t, sampledInTheTail(list))
}

// Rare sets of defaults give a few loans their largest weights, which a short run often does not show.
func TestWeightedIntervalsOfAFewLoansCoverAsOftenAsTheyClaim(t *testing.T) {
	const seeds = 500
	list := sampledInTheTail(books.Discrete())
	book := list[slices.IndexFunc(list, func(b books.Book) bool { return b.Name == "ten loans" })]
	for name, covered := range coverage(t, book, seeds) {
		if least := 0.95 - 3*math.Sqrt(0.95*0.05/seeds); !(covered >= least) {
			t.Errorf("the intervals of %s cover %.1f times in 100", name, 100*covered)
		}
	}
}

func TestIntervalsCoverTheTruthOnLightBooks(t *testing.T) {
	checkCoverage(t, books.Light())
}

func TestIntervalsCoverTheTruthOnHeavyBooks(t *testing.T) {
	checkCoverage(t, books.Heavy())
}

func TestIntervalsCoverTheTruthOnDiscreteBooks(t *testing.T) {
	checkCoverage(t, books.Discrete())
}

// Covering is easy with intervals that are too wide. Where the normal theory holds, they must not be.
func TestIntervalsOfANormalBookAreNoWiderThanTheyNeedBe(t *testing.T) {
	const seeds = 600
	for name, covered := range coverage(t, books.TwoNormals(), seeds) {
		near.Check(t, "the coverage of "+name, covered, 0.95, 3.5*math.Sqrt(0.95*0.05/seeds))
	}
}
