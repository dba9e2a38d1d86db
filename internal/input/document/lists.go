package document

import "strings"

// List is a sequence of between least and most items.
func List[T any](item Type[T], least, most int) Type[[]T] {
	const wants = "a list"
	return Type[[]T]{wants, &Schema{Type: "array", Items: item.Schema, MinItems: least}, func(r *Reader, n *Node) []T {
		if n.Kind == Null && least == 0 { // every item is commented out
			n.Kind = Sequence
		}
		if n.Kind != Sequence {
			Refuse(r, n, wants+", each item "+item.Wants, "")
			return nil
		}
		if len(n.Items) > most {
			r.Fail(n, "the list has %d items, and the limit is %d", len(n.Items), most)
			return nil
		}
		if len(n.Items) < least {
			r.Fail(n, "the list has %d items, expected at least %d", len(n.Items), least)
		}
		refuseSplitNumber(r, n)
		values := make([]T, len(n.Items))
		for i, node := range n.Items {
			values[i] = item.Read(r, node)
		}
		return values
	}}
}

// refuseSplitNumber catches [1,500, 2,500], which YAML reads as four numbers:
// some commas have digits tight on both sides while others have a space.
func refuseSplitNumber(r *Reader, list *Node) {
	tight, spaced := 0, false
	for i := 1; i < len(list.Items); i++ {
		a, b := list.Items[i-1], list.Items[i]
		if a.Line != b.Line || b.column != a.column+len(a.Text)+1 {
			spaced = true
		} else if isDigits(strings.TrimLeft(a.Text, "+-")) && b.Text != "" && isDigits(b.Text[:1]) && !strings.HasPrefix(b.Text, "0.") {
			tight = i
		}
	}
	if tight > 0 && spaced {
		r.Fail(list, "%s,%s could be one number or two%s, or put a space after the comma", list.Items[tight-1].Text, list.Items[tight].Text, separatorHint)
	}
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// OneOrMore is a list, or a single item that stands for a list of one.
func OneOrMore[T any](item Type[T], most int) Type[[]T] {
	list := List(item, 1, most)
	one := Convert(item, func(value T) []T { return []T{value} })
	return Either(one, func(n *Node) bool { return n.Kind == Sequence }, list)
}

// Either reads the second type if the test holds, and otherwise the first.
func Either[T any](first Type[T], test func(*Node) bool, second Type[T]) Type[T] {
	schema := &Schema{AnyOf: []*Schema{first.Schema, second.Schema}}
	return Type[T]{first.Wants + " or " + second.Wants, schema, func(r *Reader, n *Node) T {
		if test(n) {
			return second.Read(r, n)
		}
		return first.Read(r, n)
	}}
}

// Is returns a test of a node's shape.
func Is(kind Kind) func(*Node) bool { return func(n *Node) bool { return n.Kind == kind } }

// Then converts or checks further a value that was read without a problem.
// Any other value becomes the zero U.
func Then[T, U any](t Type[T], convert func(r *Reader, n *Node, value T) U) Type[U] {
	return Type[U]{t.Wants, t.Schema, func(r *Reader, n *Node) (result U) {
		before := r.failures
		if value := t.Read(r, n); r.failures == before {
			result = convert(r, n, value)
		}
		return result
	}}
}

// Convert turns what could be made out of a value into a U, whatever its problems.
func Convert[T, U any](t Type[T], convert func(T) U) Type[U] {
	return Type[U]{t.Wants, t.Schema, func(r *Reader, n *Node) U { return convert(t.Read(r, n)) }}
}

// Pointer tells a value that was given from one that was not.
func Pointer[T any](t Type[T]) Type[*T] {
	return Convert(t, func(value T) *T { return &value })
}
