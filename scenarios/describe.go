package scenarios

import (
	"cmp"
	"fmt"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/internal/text"
)

// describe says in one line what a scenario changes.
func describe(s jobfile.Scenario) string {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	if s.Ratings != nil {
		add("other %s", ratingKeys(s.Ratings.At))
	}
	if s.Rows != nil {
		add("%s from a table", text.Counted(len(s.Rows), "risk"))
	}
	for _, e := range s.Risks {
		add("%s with %s", e.Name, settings(e.At))
	}
	for _, node := range s.Multiply {
		for _, e := range node.Value {
			add("%s of %s x %s", e.Name, node.Name, doc.Format(e.Value))
		}
	}
	for _, e := range s.Inflate {
		add("%s inflated x %s", e.Name, doc.Format(e.Value))
	}
	for _, e := range s.Scale {
		add("%s scaled x %s", e.Name, doc.Format(e.Value))
	}
	if s.Dependence != nil && len(s.Dependence.At.Items) > 0 {
		add("dependence with %s", settings(s.Dependence.At))
	}
	parts = append(parts, describeChanges("treaties", s.Treaties)...)
	parts = append(parts, describeChanges("layers", s.Layers)...)
	for _, e := range s.Given {
		if e.Value.Period == 0 {
			add("given %s %s", e.Name, describeLevels(e.Value))
		} else {
			add("given %s %s in period %d", e.Name, describeLevels(e.Value), e.Value.Period)
		}
	}
	const most = 6
	if len(parts) == 0 {
		return "no change"
	} else if len(parts) > most {
		parts = append(parts[:most-1], fmt.Sprintf("and %d more changes", len(parts)-most+1))
	}
	return strings.Join(parts, "; ")
}

func ratingKeys(ratings *doc.Node) string {
	var keys []string
	for _, item := range ratings.Items {
		keys = append(keys, item.Key)
	}
	return cmp.Or(strings.Join(keys, " and "), "ratings")
}

// settings lists the keys of a mapping, with those values that are short.
func settings(n *doc.Node) string {
	var parts []string
	for _, item := range n.Items {
		switch {
		case item.Key == "csv":
			parts = append(parts, "from a table")
		case item.Kind == doc.Null:
			parts = append(parts, "no "+item.Key)
		case item.Key == "groups" && item.Kind == doc.Mapping:
			parts = append(parts, settings(item))
		case item.Kind == doc.Scalar:
			parts = append(parts, item.Key+" "+item.Text)
		case item.Key == "marginal":
			parts = append(parts, settings(item))
		case item.Kind == doc.Mapping && item.Get("pairs") == nil:
			parts = append(parts, item.Key+" ("+settings(item)+")")
		default:
			parts = append(parts, "other "+item.Key)
		}
	}
	return strings.Join(parts, ", ")
}

func describeLevels(l jobfile.Levels) string {
	switch {
	case l.At != 0:
		return "at its " + text.Level(l.At) + " level"
	case l.Above == 0:
		return "below its " + text.Level(l.Below) + " level"
	case l.Below == 0:
		return "above its " + text.Level(l.Above) + " level"
	default:
		return "between its " + text.Level(l.Above) + " and " + text.Level(l.Below) + " levels"
	}
}
