package job

import (
	"math"
	"slices"

	doc "github.com/riskagg/aggregate/internal/input/document"
	"github.com/riskagg/aggregate/internal/input/jobfile"
	"github.com/riskagg/aggregate/results"
)

func (j *Job) buildLayers(r *doc.Reader, n *names) {
	written := j.file.Layers
	j.Layers = nil
	owner := map[string]int{} // of each node that a layer adds
	for i, l := range written {
		if l.Name == "" {
			n.complete = false
			continue
		}
		for _, name := range []string{l.Name, Layer{Name: l.Name}.Net()} {
			if n.kinds[name] != "" {
				j.refuseTaken(r, l.At.Near("name"), n, name)
				break
			}
			n.kinds[name], owner[name] = results.Layer, i
		}
	}

	// The file may list layers in any order.
	placed, open := make([]bool, len(written)), make([]bool, len(written))
	var place func(i int)
	place = func(i int) {
		l := written[i]
		if open[i] {
			r.Fail(l.At.Near("of"), "the layer is of itself, through %s; layers may not form a cycle", doc.Quote(l.Of))
		}
		if placed[i] || l.Broken {
			return
		}
		placed[i], open[i] = true, true
		if under, ok := owner[l.Of]; ok {
			place(under)
		}
		open[i] = false
		if kind := n.find(r, l.At.Get("of"), l.Of); l.Ceded && (kind == results.Total || kind == results.Layer || kind == results.Treaty) {
			r.Fail(l.At.Get("ceded"), "only a layer of a risk or a group can be ceded, and %s is neither; the node %s is that one less the payout",
				doc.Quote(l.Of), doc.Quote(Layer{Name: l.Name}.Net()))
		}
		j.Layers = append(j.Layers, layerOf(l))
	}
	for i := range written {
		place(i)
	}
	warnOfOverlaps(r, written)
}

func layerOf(l jobfile.Layer) Layer {
	layer := Layer{Name: l.Name, Of: l.Of, Attach: l.Attach, Limit: math.Inf(1), Share: l.Share, Ceded: l.Ceded}
	if l.Limit != nil {
		layer.Limit = *l.Limit
	}
	return layer
}

// warnOfOverlaps finds treaties that together recover more than the node loses.
// The ceded share is highest at some layer's attachment.
func warnOfOverlaps(r *doc.Reader, written []jobfile.Layer) {
	ceded := slices.DeleteFunc(slices.Clone(written), func(l jobfile.Layer) bool { return !l.Ceded || l.Broken })
	warned := map[string]bool{}
	for _, l := range ceded {
		share := 0.0
		for _, other := range ceded {
			if o := layerOf(other); o.Of == l.Of && o.Attach <= l.Attach && l.Attach-o.Attach < o.Limit*(1-1e-9) {
				share += o.Share
			}
		}
		if share > 1+1e-9 && !warned[l.Of] {
			warned[l.Of] = true
			r.Warn(l.At, "ceded layers of %s overlap above %s, and there recover more than is lost", doc.Quote(l.Of), doc.Format(l.Attach))
		}
	}
}
