package loans

// lists holds a list for each borrower or loan, end to end. A block's lists are short and
// many, so a slice for each would cost a read from memory where these cost none.
type lists[T any] struct {
	values []T
	ends   []int32 // list i is from ends[i] to ends[i + 1]
}

func (l *lists[T]) of(i int32) []T {
	return l.values[l.ends[i]:l.ends[i+1]]
}

func (l *lists[T]) length(i int32) int32 {
	return l.ends[i+1] - l.ends[i]
}

// end ends a list, whose values have been appended.
func (l *lists[T]) end() {
	l.ends = append(l.ends, int32(len(l.values)))
}

// periodLists holds the lists as they are now, and as they were when the period began.
type periodLists[T any] struct {
	now, before lists[T]
}

// begin starts to list a period anew. Before the first, each of count lists was empty.
func (h *periodLists[T]) begin(period, count int) {
	h.now, h.before = h.before, h.now
	h.now.values, h.now.ends = h.now.values[:0], append(h.now.ends[:0], 0)
	if period == 0 {
		h.before.ends = append(h.before.ends[:0], make([]int32, count+1)...)
	}
}

// carry starts list i with what it had when the period began.
func (h *periodLists[T]) carry(i int32) {
	if earlier := h.before.of(i); len(earlier) > 0 {
		h.now.values = append(h.now.values, earlier...)
	}
}

// countAdded returns how many values the period in hand has added to list i.
func (h *periodLists[T]) countAdded(i int32) int32 {
	return h.now.length(i) - h.before.length(i)
}

// added returns what the period in hand has added to list i.
func (h *periodLists[T]) added(i int32) []T {
	return h.now.of(i)[h.before.length(i):]
}

// layEndToEnd moves each owner's list into one slice, in the owners' order. Every block reads
// them in that order, and scattered over the heap each would be a wait for memory.
func layEndToEnd[Owner, T any](owners []Owner, listOf func(*Owner) *[]T) {
	var packed []T
	for i := range owners {
		packed = append(packed, *listOf(&owners[i])...)
	}
	for i := range owners {
		if list := listOf(&owners[i]); len(*list) > 0 {
			*list, packed = packed[:len(*list)], packed[len(*list):]
		}
	}
}
