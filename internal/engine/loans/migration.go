package loans

import (
	"math"

	"github.com/riskagg/aggregate/internal/simd/kernel"
)

// move is a place in the block where a borrower has left its first rating, with its rating there.
type move uint16

func moveTo(rating uint8, place int) move { return move(rating)*kernel.Width + move(place) }

func (m move) place() uint16 { return uint16(m % kernel.Width) }

func (m move) rating() uint8 { return uint8(m / kernel.Width) }

// The scores from −8 to 8 are cut into cells, so that most lead to a rating by one look-up.
const (
	cells        = 256
	cellsPerUnit = 16
)

// destinations finds where a score takes one rating.
type destinations struct {
	thresholds []float64    // the least score that leads to each rating
	best       [cells]uint8 // the rating that the highest scores of each cell lead to
}

func newDestinations(thresholds []float64) *destinations {
	d := &destinations{thresholds: thresholds}
	for cell := range cells - 1 {
		// A cell's own end, and a little more for the rounding of the cell's number.
		for top := float64(cell+1-cells/2)/cellsPerUnit + 1e-9; top < thresholds[d.best[cell]]; {
			d.best[cell]++
		}
	}
	return d
}

func (d *destinations) of(score float64) uint8 {
	rating := d.best[min(max(int(score*cellsPerUnit+cells/2), 0), cells-1)]
	for score < d.thresholds[rating] {
		rating++
	}
	return rating
}

// migrate moves a borrower's rating by one period's scores, and appends its moves so far and its new defaults.
func (s *bookSource) migrate(borrower int32, column []float64, first int) {
	scores, last := (*[kernel.Width]float64)(column), uint8(len(s.destinations))
	moves, defaults := s.moves.now.values, s.defaults.now.values
	for _, m := range s.moves.before.of(borrower) {
		if m.rating() != last {
			if m = moveTo(s.destinations[m.rating()].of(scores[m.place()]), int(m.place())); m.rating() == last {
				defaults = append(defaults, m.place())
			}
		}
		moves = append(moves, m)
	}

	// The other places are still at the first rating, so two comparisons of whole columns find those that leave it.
	from := s.destinations[first]
	leaving := kernel.Below(column, from.thresholds[first])
	if first > 0 {
		leaving = leaving.Or(kernel.Above(column, math.Nextafter(from.thresholds[first-1], math.Inf(-1))))
	}
	if s.listed != nil {
		leaving, s.listed[borrower] = leaving.AndNot(s.listed[borrower]), leaving.Or(s.listed[borrower])
	}
	for place := range leaving.All() {
		rating := from.of(scores[place%kernel.Width])
		if moves = append(moves, moveTo(rating, place)); rating == last {
			defaults = append(defaults, uint16(place))
		}
	}
	s.moves.now.values, s.defaults.now.values = moves, defaults
}
