package rank

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

const (
	// Neighbours is how many neighbours MutualInformation measures to. Few keep its bias low.
	Neighbours = 4
	// mostCentres bounds the rows whose neighbours are sought (among all rows). Averaging
	// over this many leaves a standard error of about 0.005 nats.
	mostCentres = 20_000
)

// MutualInformation estimates, in nats, how much one column tells about the other, whatever
// the shape of the relation. It is the first nearest-neighbour estimator of Kraskov, Stögbauer
// and Grassberger (2004) applied to ranks. With nx and ny the rows that are nearer, in one column
// alone, than a row's k-th neighbour is in both:
//
//	digamma(k) + digamma(n) - mean(digamma(nx + 1) + digamma(ny + 1))
//
// It needs more than Neighbours rows. Noise below zero is reported as zero.
func MutualInformation(a, b *Ranks) float64 {
	n := a.Len()
	heightOf := make([]int32, n)
	for place, row := range b.untied(2) {
		heightOf[row] = int32(place)
	}
	heights := make([]int32, n)
	for place, row := range a.untied(1) {
		heights[place] = heightOf[row]
	}
	// Four ranks lie at exactly the neighbour's distance, two in each column. The three that are not
	// the neighbour's count half each, which is 3/8 on every side that the data reach.
	nearer := func(centre, reach int) float64 {
		side := float64(reach-1) + 3.0/8
		return min(side, float64(centre)) + min(side, float64(n-1-centre))
	}
	centres, sum := min(n, mostCentres), 0.0
	for i := range centres {
		x := int(int64(i) * int64(n) / int64(centres))
		reach := neighbourDistance(heights, x)
		sum += mathext.Digamma(nearer(x, reach)+1) + mathext.Digamma(nearer(int(heights[x]), reach)+1)
	}
	return max(0, mathext.Digamma(Neighbours)+mathext.Digamma(float64(n))-sum/float64(centres))
}

// untied returns the rows in rising order with ties shuffled. Shuffling two columns
// independently keeps their mutual information; row order would add some of its own.
func (r *Ranks) untied(stream uint64) []int32 {
	order, random := slices.Clone(r.order), rand.New(rand.NewPCG(1, stream))
	for tie := range r.Distinct() {
		if rows := order[r.start[tie]:r.start[tie+1]]; len(rows) > 1 {
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
	}
	return order
}

// neighbourDistance is the distance, in the maximum norm, from (x, heights[x]) to its
// Neighbours-th nearest point. It looks outwards until no nearer point can follow.
func neighbourDistance(heights []int32, x int) int {
	var nearest [Neighbours]int
	for i := range nearest {
		nearest[i] = len(heights)
	}
	y, reach := int(heights[x]), len(heights)
	for step := 1; step < reach; step++ {
		for other := x - step; other <= x+step; other += 2 * step {
			if uint(other) >= uint(len(heights)) {
				continue
			}
			gap := int(heights[other]) - y
			if uint(gap+reach) >= uint(2*reach) {
				continue
			}
			nearest[Neighbours-1] = min(reach, max(step, gap, -gap))
			for i := Neighbours - 1; i > 0 && nearest[i] < nearest[i-1]; i-- {
				nearest[i], nearest[i-1] = nearest[i-1], nearest[i]
			}
			reach = nearest[Neighbours-1]
		}
	}
	return reach
}
