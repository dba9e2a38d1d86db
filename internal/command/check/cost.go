package check

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/riskagg/aggregate/internal/engine"
	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/process"
	"github.com/riskagg/aggregate/internal/runfolder/disk"
	"github.com/riskagg/aggregate/internal/runfolder/store"
	"github.com/riskagg/aggregate/internal/text"
	"github.com/riskagg/aggregate/job"
	"github.com/riskagg/aggregate/scenarios"
)

// scenarioSheet says what each scenario changes, and what its conditions cost.
func scenarioSheet(cases []scenarios.Case) findings.Sheet {
	sheet := findings.Sheet{Title: "Scenarios", Subject: "scenario", Columns: []findings.Column{
		{Heading: "probability"}, {Heading: "tries per draw"}, {Heading: "changes", Words: true, Wide: true},
	}}
	for _, c := range cases[1:] {
		sampler := c.Job.Dependence.Sampler
		probability, tries := "", ""
		if p, conditioned := sampler.Given(); conditioned && p > 0 {
			probability = text.Percent(p)
		} else if conditioned {
			probability = findings.NoChance
		}
		if acceptance := sampler.Acceptance(); acceptance < 1 {
			tries = findings.Round(1 / acceptance)
			sheet.Note = "Where a draw takes several tries, the conditions are met by rejection and their probability is an estimate."
		}
		sheet.Rows = append(sheet.Rows, row(c.Name, probability, tries, c.Description))
	}
	return sheet
}

// longestPilots is how long check may spend on finding the draws that a precision needs.
const longestPilots = 5 * time.Second

// costSheet also warns if the run would be refused for want of room.
func costSheet(ctx context.Context, cases []scenarios.Case, o Options) (sheet findings.Sheet, warnings []string, err error) {
	j, e := cases[0].Job, engine.New(cases)
	memory, warnings := memoryNeeded(e.Memory(o.Workers, store.IsLarge(cases)))
	about, drawsAreKnown := "about ", j.Precision == 0 || e.PilotCost() < longestPilots*time.Duration(o.Workers)
	if !drawsAreKnown {
		about = "at most "
	} else if j.Precision > 0 {
		if err := e.Prepare(ctx, engine.Options{Workers: o.Workers}); err != nil {
			return sheet, nil, err
		}
	}
	draws, took := e.PlannedDraws(), e.Cost()/time.Duration(o.Workers)
	space := about + text.Bytes(store.Estimate(cases, draws).Total())
	if free, known := disk.Free(o.Dir); known {
		space += " of " + text.Bytes(free) + " free"
		if err := store.CheckRoomFor(cases, draws, 1, o.Dir, free); err != nil && drawsAreKnown {
			warnings = append(warnings, err.Error())
		}
	}
	sheet = findings.Sheet{
		Title:   "A run on this machine",
		Columns: []findings.Column{{Words: true}},
		Note:    "Time and memory are rough figures. Conditions, bounds and writing the draws add to the time.",
		Rows: []findings.Row{
			row("time", fmt.Sprintf("%s%s on %s", about, text.Duration(took), text.Counted(o.Workers, "worker"))),
			row("memory", memory),
			row("disk", space),
			row("draws written", string(j.Output.Draws)),
		},
	}
	if j.Precision > 0 {
		sheet.Rows = append(sheet.Rows, row("draws for ±"+text.Number(100*j.Precision)+"%", about+text.Roughly(float64(draws))))
	}
	if top := slices.Max(j.Levels); j.Sampling == job.TailSampling {
		sheet.Rows = append(sheet.Rows, row("sampling", "aimed at the tail, with weights"))
	} else {
		sheet.Rows = append(sheet.Rows, row("draws beyond "+text.Level(top), text.Fixed(float64(draws)*(1-top), 0)))
	}
	return sheet, warnings, nil
}

// memoryNeeded describes the memory of a run that adds so many bytes to the job as it is loaded.
func memoryNeeded(more float64) (memory string, warnings []string) {
	memory = "about " + text.Bytes(process.Resident(process.HeapInUse()+more))
	if allowed := process.Memory().Bytes; !math.IsInf(allowed, 1) {
		memory += " of " + text.Bytes(allowed)
	}
	if err := process.Room(more); err != nil {
		warnings = []string{"the run " + err.Error()}
	}
	return memory, warnings
}
