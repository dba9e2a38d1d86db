// Package document reads YAML strictly, against types that also give its JSON
// Schema, and writes it back in one canonical form. It knows nothing of jobs.
//
// Reading normalises the tree in place: numbers get their shortest spelling,
// keys the order of their definition, and defaults are filled in. Writing the
// tree afterwards therefore gives the same text for files that mean the same.
package document

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Kind is the shape of a value.
type Kind uint8

// The shapes.
const (
	Null Kind = iota
	Scalar
	Sequence
	Mapping
)

// Node is one value, with aliases expanded, and where it was written.
type Node struct {
	Kind  Kind
	Key   string  // under which a mapping holds it
	Text  string  // of a scalar
	Items []*Node // of a sequence or a mapping
	File  string  // or the flag that set it
	Line  int     // of its key, if it has one; 0 if a flag set it

	parent *Node
	column int
	bare   bool // read as a number or a truth value, so never quoted
}

// Get returns the value under a key, or nil. It may be called on nil.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Mapping {
		return nil
	}
	for _, item := range n.Items {
		if item.Key == key {
			return item
		}
	}
	return nil
}

// Near follows keys as far as they exist, so that a problem with a missing key
// points at what should have held it.
func (n *Node) Near(keys ...string) *Node {
	for _, key := range keys {
		next := n.Get(key)
		if i, err := strconv.Atoi(key); err == nil && n.Kind == Sequence && i >= 0 && i < len(n.Items) {
			next = n.Items[i]
		}
		if next == nil {
			break
		}
		n = next
	}
	return n
}

// Put sets a key to a scalar, and turns n into a mapping if it is not one.
func (n *Node) Put(key, text string) {
	n.put(&Node{Kind: Scalar, Key: key, Text: text, File: n.File, Line: n.Line})
}

func (n *Node) put(value *Node) {
	if n.Kind != Mapping {
		n.Kind, n.Text, n.Items = Mapping, "", nil
	}
	value.parent = n
	if i := slices.Index(n.Items, n.Get(value.Key)); i >= 0 {
		n.Items[i] = value
	} else {
		n.Items = append(n.Items, value)
	}
}

// Nest moves one of n's values into the mapping under a key, where it gets a new key.
// It does nothing if that key holds something other than a mapping.
func (n *Node) Nest(value *Node, under, as string) {
	if n.Get(under) == nil {
		n.put(&Node{Kind: Mapping, Key: under, File: value.File, Line: value.Line})
	}
	if into := n.Get(under); into.Kind == Mapping {
		n.Delete(value.Key)
		value.Key, value.parent = as, into
		into.Items = append(into.Items, value)
	}
}

// Delete removes keys from a mapping.
func (n *Node) Delete(keys ...string) {
	n.Items = slices.DeleteFunc(n.Items, func(item *Node) bool { return slices.Contains(keys, item.Key) })
}

// Path says where the node is, as Set takes it: risks.motor.marginal.cv, or
// measures.levels[1] where the items of a list have no names.
func (n *Node) Path() string {
	if n.parent == nil {
		return ""
	}
	step := n.Key
	if n.parent.Kind == Sequence {
		if step = n.name(); step == "" {
			return fmt.Sprintf("%s[%d]", n.parent.Path(), slices.Index(n.parent.Items, n))
		}
	}
	if quoted := Quote(step); quoted != `"`+step+`"` {
		step = quoted
	}
	return strings.TrimPrefix(n.parent.Path()+"."+step, ".")
}

func (n *Node) name() string {
	if name := n.Get("name"); name != nil {
		return name.Text
	}
	return ""
}

// Problem returns a problem at the node's line that starts with its path.
func (n *Node) Problem(format string, args ...any) *problem.Problem {
	text := fmt.Sprintf(format, args...)
	if path := n.Path(); path != "" {
		text = path + ": " + text
	}
	return &problem.Problem{File: n.File, Line: n.Line, Text: text}
}

// shown is the value as a message names it.
func (n *Node) shown() string {
	switch n.Kind {
	case Null:
		return "no value"
	case Sequence:
		return "a list"
	case Mapping:
		return "a mapping"
	default:
		return Quote(n.Text)
	}
}

// Quote makes a user's text short and harmless enough for a message.
func Quote(text string) string {
	const longest = 80
	if len(text) > longest {
		return strconv.Quote(strings.ToValidUTF8(text[:longest], "") + "...")
	}
	return strconv.Quote(text)
}

// Listed quotes the first few of some names.
func Listed(names []string) string {
	const most = 20
	quoted := make([]string, min(len(names), most))
	for i := range quoted {
		quoted[i] = Quote(names[i])
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-most)
	}
	return strings.Join(quoted, ", ")
}
