package jobfile

import (
	"slices"
	"strconv"
)

// MaxDraws is the most draws that a job may have.
const MaxDraws = 1e13

// YAMLWith returns the job's canonical text, as it would be had the file given this seed and these draws.
func (j *Job) YAMLWith(seed uint64, draws int64) []byte {
	values := map[string]string{"seed": strconv.FormatUint(seed, 10), "draws": strconv.FormatInt(draws, 10)}
	root := *j.At
	root.Items = slices.Clone(root.Items)
	for i, item := range root.Items {
		if text, ok := values[item.Key]; ok {
			changed := *item
			changed.Text = text
			root.Items[i] = &changed
		}
	}
	return root.YAML()
}
