package pipeline

import (
	"context"
	"iter"

	"github.com/apache/arrow/go/v15/arrow"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/parallel"
	"github.com/riskagg/aggregate/internal/runfolder/columnar"
	"github.com/riskagg/aggregate/internal/simd/kernel"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// recordValues keeps a record near a megabyte, so that a caller's loop over it stays in the cache.
const recordValues = 1 << 17

// Draws simulates a scenario of a job, results.Base for the job itself, and
// yields its draws in order as Arrow records. It writes nothing to the disk,
// and works only as far as the caller reads.
//
// The columns are draw, every node and then the drivers, with the names and the
// bits that a run's folder gives them. The caller may keep any record. Under tail
// sampling a last column, draw_weight, has the weights. Under a precision there are as
// many draws as a run would plan, which it may later add to.
func Draws(j *job.Job, scenario string) (iter.Seq[arrow.Record], error) {
	if _, err := (Options{}).withDefaults(); err != nil {
		return nil, err
	}
	cases, err := scenarios.Expand(j, []string{scenario})
	if err != nil {
		return nil, err
	}
	e := engine.New(cases)
	if err := e.Prepare(context.Background(), engine.Options{Workers: parallel.Limit()}); err != nil {
		return nil, err
	}
	draws := e.PlannedDraws()
	return func(yield func(arrow.Record) bool) {
		reader := e.Draws(len(cases) - 1)
		layout := layoutOf(reader.Columns())
		const stamps = 2 // run_id and scenario, which belong to a folder
		schema := columnar.ArrowSchema(layout.Fields[stamps:])
		rows := max(recordValues/kernel.Width/len(layout.Fields), 1) * kernel.Width
		numbers := make([]int64, 0, kernel.Width)
		for first := int64(0); first < draws; {
			gatherer := layout.NewGatherer(rows)
			for gatherer.Room() > 0 && first < draws {
				block := reader.Block(first)
				for numbers = numbers[:0]; len(numbers) < len(block[0]); first++ {
					numbers = append(numbers, first)
				}
				gatherer.Add(numbers, block)
			}
			batch := gatherer.Take("", "")
			batch.Columns = batch.Columns[stamps:]
			if !yield(columnar.Record(schema, batch)) {
				return
			}
		}
	}, nil
}
