package table

// MatrixLabels returns the names that the table has as a labelled matrix, in the order of its columns.
func (t *Table) MatrixLabels() ([]string, error) {
	labels, _, err := t.matrixLabels()
	return labels, err
}
