package assim

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"swe-da/internal/numeric/fourier"
)

// longestCorrelated is the most observations of a probe that are whitened
// together. A longer series is cut into pieces, whose errors count as independent.
const longestCorrelated = 400

var errCorrelation = errors.New("the observations' correlation is not positive definite")

// weights turn one probe's residuals, each over its Sigma, into rows whose
// errors are independent and of variance 1.
type weights struct {
	observations, rows []int
	// forth is W, with a column for each row, and back is C Wᵀ, which takes
	// rows to the likeliest residuals. Both are nil for the identity.
	forth, back columns
}

// weighing is what a window says of the weights.
type weighing struct {
	averaged    bool
	frequencies []float64
	correlation func(probe int, lag float64) float64
}

// plain reports whether each observation adds to one row.
func (w weighing) plain() bool {
	return w.correlation == nil && (!w.averaged || len(w.frequencies) == 0)
}

// meansAlone reports whether only each probe's mean is fitted. That leaves the controls
// free to move far at no cost, and the Hessian changes as they do.
func (w weighing) meansAlone() bool { return w.averaged && len(w.frequencies) == 0 }

// weigh returns the weights of each probe, in the order of their first
// observations. Unless they are averaged, row i belongs to observation i and
// reads none that is later.
func (w weighing) weigh(all []Observation) (each []weights, rows int, err error) {
	for _, indices := range byProbe(all) {
		if w.averaged {
			one, err := w.averages(all, indices, rows)
			if err != nil {
				return nil, 0, err
			}
			each, rows = append(each, one), rows+len(one.rows)
			continue
		}
		pieces := (len(indices) + longestCorrelated - 1) / longestCorrelated
		for piece := range slices.Chunk(indices, (len(indices)+pieces-1)/pieces) {
			one := weights{observations: piece, rows: piece}
			if w.correlation != nil {
				if err := w.whiten(&one, all, unitColumns(0, len(piece), len(piece))); err != nil {
					return nil, 0, err
				}
			}
			each, rows = append(each, one), rows+len(piece)
		}
	}
	return each, rows, nil
}

func (w weighing) averages(all []Observation, indices []int, first int) (weights, error) {
	one, times := weights{observations: indices}, make([]float64, len(indices))
	for i, index := range indices {
		times[i] = all[index].Step
	}
	patterns := fourier.Basis(times, w.frequencies)
	for i := range patterns {
		one.rows = append(one.rows, first+i)
	}
	if w.correlation == nil {
		one.forth, one.back = patterns, patterns
		return one, nil
	}
	return one, w.whiten(&one, all, patterns)
}

// whiten makes the weights from patterns, which it takes in order and makes
// orthonormal in the product that the correlation C defines.
func (w weighing) whiten(one *weights, all []Observation, patterns columns) error {
	n, probe := len(one.observations), all[one.observations[0]].Probe
	spread, row := newColumns(len(patterns), n), make([]float64, n)
	for i, a := range one.observations {
		for j, b := range one.observations {
			row[j] = w.correlation(probe, math.Abs(all[a].Step-all[b].Step))
		}
		row[i] = 1
		for k, p := range patterns {
			spread[k][i] = floats.Dot(row, p)
		}
	}
	for k, p := range patterns {
		for j := range k {
			part := floats.Dot(spread[j], p)
			floats.AddScaled(p, -part, patterns[j])
			floats.AddScaled(spread[k], -part, spread[j])
		}
		variance := floats.Dot(p, spread[k])
		if !(variance > 0) || !finite(variance) {
			return errCorrelation
		}
		floats.Scale(1/math.Sqrt(variance), p)
		floats.Scale(1/math.Sqrt(variance), spread[k])
	}
	one.forth, one.back = patterns, spread
	return nil
}

// byProbe lists the indices of each probe's observations, in the order of the probes' first ones.
func byProbe(all []Observation) (groups [][]int) {
	place := map[int]int{}
	for i, o := range all {
		j, seen := place[o.Probe]
		if !seen {
			j, place[o.Probe], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[j] = append(groups[j], i)
	}
	return groups
}

// apply sets the probe's rows from all the residuals.
func (w *weights) apply(rows, residuals []float64) {
	own := pick(residuals, w.observations)
	for k, row := range w.rows {
		if w.forth == nil {
			rows[row] = own[k]
		} else {
			rows[row] = floats.Dot(w.forth[k], own)
		}
	}
}

// transpose sets the probe's residuals from all the rows.
func (w *weights) transpose(residuals, rows []float64) {
	for i, x := range through(w.forth, pick(rows, w.rows)) {
		residuals[w.observations[i]] = x
	}
}

// through combines the vectors, of which nil is the identity.
func through(vectors columns, x []float64) []float64 {
	if vectors == nil {
		return x
	}
	return combine(vectors, x)
}

func pick(x []float64, indices []int) []float64 {
	part := make([]float64, len(indices))
	for i, index := range indices {
		part[i] = x[index]
	}
	return part
}

// asRows views vectors of one length as the rows of a matrix.
func asRows(vectors columns) *mat.Dense {
	return mat.NewDense(len(vectors), len(vectors[0]), slices.Concat(vectors...))
}
