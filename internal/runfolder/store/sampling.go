package store

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/scenarios"
)

// SamplingFile records what the pilots of a job with tail sampling or a precision chose.
const SamplingFile = "sampling.json"

// Engine returns an engine that makes the run's own draws, given its cases.
func (r *Run) Engine(ctx context.Context, cases []scenarios.Case, o engine.Options) (*engine.Engine, error) {
	e := engine.New(cases)
	if !e.HasPilots() {
		return e, nil
	}
	path := filepath.Join(r.Dir, SamplingFile)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var sampling engine.Sampling
	if err := json.Unmarshal(data, &sampling); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := e.Restore(ctx, &sampling, o); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return e, nil
}
