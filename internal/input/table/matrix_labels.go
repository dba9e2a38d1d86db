package table

// MatrixHas returns a test of whether a labelled matrix has a row for a name.
// A table that is no such matrix has none; Correlations says why.
func (t *Table) MatrixHas() func(name string) bool {
	all, _, _ := t.matrixLabels()
	index := newLabels(all)
	return func(name string) bool {
		_, ok := index.lookup(name)
		return ok
	}
}

// MatrixLabels returns the names that the table has as a labelled matrix, in the order of its columns.
func (t *Table) MatrixLabels() ([]string, error) {
	labels, _, err := t.matrixLabels()
	return labels, err
}
