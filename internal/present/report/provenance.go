package report

import (
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/present/findings"
	"github.com/riskagg/aggregate/internal/text"
)

func (r writer) provenance() section {
	m := r.in.Manifest
	facts := []fact{
		{Name: "run", Value: m.RunID},
		{Name: "as of", Value: m.AsOf},
		{Name: "draws", Value: strings.TrimSuffix(findings.CountedDraws(m), " draws")},
		{Name: "seed", Value: strconv.FormatUint(r.Job.Seed, 10)},
		{Name: "program", Value: "aggregate " + m.Program.Version + ", " + m.Program.Go + ", " + m.Program.Platform},
		{Name: "fingerprint", Value: m.Program.Fingerprint, Code: true},
		{Name: "digest of the job", Value: m.Digest, Code: true},
	}
	for i, input := range m.Inputs {
		if i == mostFiles {
			facts = append(facts, fact{Name: text.Counted(len(m.Inputs)-i, "more input"), Value: "in manifest.json"})
			break
		}
		facts = append(facts, fact{Name: "input " + input.Path, Value: input.SHA256, Code: true})
	}
	for _, output := range m.Outputs {
		if output.Table != "draws" && !strings.HasSuffix(output.Path, ".html") {
			facts = append(facts, fact{Name: output.Path, Value: output.SHA256, Code: true})
		}
	}
	return section{
		ID: "provenance", Title: "Provenance", Facts: facts,
		Finding: "Running this folder's job.yaml with the same program repeats these figures, and “aggregate verify” checks its files. Digests of files are SHA-256.",
	}
}
