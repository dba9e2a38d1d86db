package document

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// Field is one key of an object that is read into a T.
type Field[T any] struct {
	Name     string
	wants    string
	schema   *Schema
	read     func(r *Reader, n *Node, into *T)
	required bool
	fallback string
}

// Key defines an optional key, whose value is stored where at points.
func Key[T, V any](name, description string, t Type[V], at func(*T) *V) Field[T] {
	return KeyFunc(name, description, t, func(into *T, value V) { *at(into) = value })
}

// KeyFunc defines an optional key, whose value is handed to store.
func KeyFunc[T, V any](name, description string, t Type[V], store func(*T, V)) Field[T] {
	read := func(r *Reader, n *Node, into *T) { store(into, t.Read(r, n)) }
	return Field[T]{Name: name, wants: t.Wants, schema: t.Schema.described(description), read: read}
}

// Required makes the key one that must be given.
func (f Field[T]) Required() Field[T] {
	f.required = true
	return f
}

// noKeys is the default of a mapping whose keys all have defaults. Such a mapping may also be left without a value.
const noKeys = "{}"

// Default gives the YAML that stands in for the key when it is left out.
func (f Field[T]) Default(yaml string) Field[T] {
	f.fallback = yaml
	if yaml != noKeys {
		f.schema = f.schema.described(f.schema.Description + " Default: " + yaml + ".")
	}
	return f
}

// Within lets an object of type T hold the fields of a part of it.
func Within[T, P any](fields []Field[P], part func(*T) *P) []Field[T] {
	outer := make([]Field[T], len(fields))
	for i, f := range fields {
		read := func(r *Reader, n *Node, into *T) { f.read(r, n, part(into)) }
		outer[i] = Field[T]{f.Name, f.wants, f.schema, read, f.required, f.fallback}
	}
	return outer
}

// Written is embedded in an object that needs to know where it came from.
type Written struct {
	At     *Node // nil if the object was not given
	Broken bool  // a problem with it has been reported, so checks that build on it are skipped
}

// Sound reports whether the object was given, and without a problem.
func (w Written) Sound() bool { return w.At != nil && !w.Broken }

func (w *Written) written() *Written { return w }

// Object is a mapping with the given keys and no others.
func Object[T any](fields ...Field[T]) Type[T] {
	schema := &Schema{Type: "object", Properties: map[string]*Schema{}, Additional: json.RawMessage("false")}
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i], schema.Properties[f.Name] = f.Name, f.schema
		if f.required {
			schema.Required = append(schema.Required, f.Name)
		}
	}
	wants := "a mapping with the keys " + strings.Join(names, ", ")
	return Type[T]{wants, schema, func(r *Reader, n *Node) (value T) {
		before := r.failures
		if n.Kind == Mapping {
			readFields(r, n, fields, names, &value)
		} else {
			Refuse(r, n, wants, "")
		}
		if w, ok := any(&value).(interface{ written() *Written }); ok {
			*w.written() = Written{At: n, Broken: r.failures > before}
		}
		return value
	}}
}

func readFields[T any](r *Reader, n *Node, fields []Field[T], names []string, into *T) {
	refuseRepeats(r, n)
	hints := ""
	for _, item := range n.Items {
		if !slices.Contains(names, item.Key) {
			hints += UnknownKey(r, item, names)
		}
	}
	for _, f := range fields {
		item := n.Get(f.Name)
		if item == nil && f.fallback != "" || item != nil && item.Kind == Null && f.fallback == noKeys {
			item, _ = parseValue(f.fallback, n.File, n.Line)
			item.Key = f.Name
			n.put(item)
		}
		if item != nil {
			f.read(r, item, into)
		} else if f.required && !strings.Contains(hints, Quote(f.Name)) {
			r.Fail(n, "the key %s is missing; it takes %s", f.Name, f.wants)
		}
	}
	slices.SortStableFunc(n.Items, func(a, b *Node) int { return slices.Index(names, a.Key) - slices.Index(names, b.Key) })
}

// UnknownKey records that a key is not among those allowed, and returns the hint that it gave.
func UnknownKey(r *Reader, n *Node, allowed []string) (hint string) {
	switch {
	case r.Full():
	case n.Kind == Null && n.Key != "" && isDigits(n.Key[:1]):
		hint = "; a comma ends a value" + separatorHint
	case n.Kind == Null && strings.Contains(n.Key, ":"):
		hint = "; put a space after the colon"
	default:
		hint = problem.Suggest(n.Key, allowed)
	}
	r.Fail(n, "unknown key; allowed here: %s%s", strings.Join(allowed, ", "), hint)
	return hint
}

func refuseRepeats(r *Reader, n *Node) {
	lines := make(map[string]int)
	for _, item := range n.Items {
		if line, repeated := lines[item.Key]; repeated {
			r.Fail(item, "the key is given twice; the first is on line %d", line)
		}
		lines[item.Key] = item.Line
	}
}

// Entry is one value of a mapping whose keys are the user's own names.
type Entry[T any] struct {
	At    *Node
	Name  string
	Value T
}

// Map is a mapping from names to values, in the file's order. keys says what the names are.
func Map[T any](keys string, value Type[T]) Type[[]Entry[T]] {
	wants := "a mapping from each " + keys + " to " + value.Wants
	return Type[[]Entry[T]]{wants, &Schema{Type: "object", Additional: value.Schema}, func(r *Reader, n *Node) []Entry[T] {
		if n.Kind != Mapping {
			Refuse(r, n, wants, "")
			return nil
		}
		refuseRepeats(r, n)
		entries := make([]Entry[T], len(n.Items))
		for i, item := range n.Items {
			entries[i] = Entry[T]{item, item.Key, value.Read(r, item)}
		}
		return entries
	}}
}
