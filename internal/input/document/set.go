package document

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Set puts a value, written in YAML, at a path such as risks.motor.marginal.cv
// or measures.levels[0]. Missing mappings are made, and null removes what is
// there. Problems with the value will name flag as their place.
func (n *Node) Set(path, value, flag string) error {
	node, err := parseValue(value, flag, 0)
	if err != nil {
		return err
	}
	rest := path
	for range MaxDepth {
		var child *Node
		switch n.Kind {
		case Sequence:
			if child, rest, err = n.findItem(rest, flag); err != nil {
				return err
			}
		case Scalar:
			return problem.At(flag, 0, "%s is %s, which has no part %s; set it whole", n.Path(), n.shown(), Quote(rest))
		default:
			if child, rest = n.findOrMakeKey(rest, flag); child.Key == "" {
				return problem.At(flag, 0, "the path has an empty part; write it as dependence.df or risks.motor.weight")
			}
		}
		if rest == "" {
			return n.replace(child, node)
		}
		n, rest = child, strings.TrimPrefix(rest, ".")
	}
	return problem.At(flag, 0, tooDeep, MaxDepth)
}

func (n *Node) replace(old, value *Node) error {
	i := slices.Index(n.Items, old)
	if value.Kind != Null {
		value.Key, value.parent = old.Key, n
		n.Items[i] = value
		return nil
	}
	if old.File == value.File {
		return problem.At(value.File, 0, "there is no %s to remove", old.Path())
	}
	n.Items = slices.Delete(n.Items, i, i+1)
	return nil
}

// longestMatch finds the item whose label starts the path. Labels may hold dots themselves.
func (n *Node) longestMatch(path string, label func(*Node) string) (match *Node, rest string) {
	for _, item := range n.Items {
		after, ok := strings.CutPrefix(path, label(item))
		if ok && after != path && (after == "" || after[0] == '.' || after[0] == '[') && (match == nil || len(after) < len(rest)) {
			match, rest = item, after
		}
	}
	return match, rest
}

// firstStep cuts a path before its first dot or bracket.
func firstStep(path string) (step, rest string) {
	if end := strings.IndexAny(path, ".["); end >= 0 {
		return path[:end], path[end:]
	}
	return path, ""
}

func (n *Node) findOrMakeKey(path, flag string) (child *Node, rest string) {
	if child, rest = n.longestMatch(path, func(item *Node) string { return item.Key }); child == nil {
		child = &Node{File: flag}
		child.Key, rest = firstStep(path)
		n.put(child)
	}
	return child, rest
}

func (n *Node) findItem(path, flag string) (child *Node, rest string, err error) {
	if child, rest = n.longestMatch(path, (*Node).name); child != nil {
		return child, rest, nil
	}
	step, rest := firstStep(path)
	if inner, bracketed := strings.CutPrefix(path, "["); bracketed {
		step, rest, _ = strings.Cut(inner, "]")
	}
	if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(n.Items) {
		return n.Items[i], rest, nil
	}
	names := make([]string, len(n.Items))
	for i, item := range n.Items {
		if names[i] = item.name(); names[i] == step {
			return item, rest, nil
		}
	}
	return nil, "", problem.At(flag, 0, "%s has no item %s; give the name of one that is written in the file, or its position from 0 to %d%s",
		n.Path(), Quote(step), len(n.Items)-1, problem.Suggest(step, names))
}

// parseValue parses a snippet and says that all of it stands at one place.
func parseValue(text, file string, line int) (*Node, error) {
	root, err := Parse(file, text)
	if p, ok := errors.AsType[*problem.Problem](err); ok {
		p.Line = line
		return nil, p
	}
	var place func(n *Node)
	place = func(n *Node) {
		n.Line = line
		for _, item := range n.Items {
			place(item)
		}
	}
	place(root)
	return root, nil
}
