package check

import (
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

// costSheet also warns if the run would be refused for want of room.
func costSheet(cases []scenarios.Case, o Options) (sheet findings.Sheet, warnings []string) {
	j, size := cases[0].Job, store.Estimate(cases, cases[0].Job.Draws)
	e := engine.New(cases)
	memory, warnings := memoryNeeded(e.Memory(o.Workers, store.IsLarge(cases)))
	took := e.Cost() / time.Duration(o.Workers)
	top := slices.Max(j.Levels)
	space := "about " + text.Bytes(size.Total())
	if free, known := disk.Free(o.Dir); known {
		space += " of " + text.Bytes(free) + " free"
		if err := store.CheckRoomFor(cases, j.Draws, 1, o.Dir, free); err != nil {
			warnings = append(warnings, err.Error())
		}
	}
	sheet = findings.Sheet{
		Title:   "A run on this machine",
		Columns: []findings.Column{{Words: true}},
		Note:    "Time and memory are rough figures. Conditions, bounds and writing the draws add to the time.",
		Rows: []findings.Row{
			row("time", fmt.Sprintf("about %s on %s", text.Duration(took), text.Counted(o.Workers, "worker"))),
			row("memory", memory),
			row("disk", space),
			row("draws written", string(j.Output.Draws)),
			row("draws beyond "+text.Level(top), text.Fixed(float64(j.Draws)*(1-top), 0)),
		},
	}
	return sheet, warnings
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
