package assim

import (
	"math"
	"slices"
)

// misfit is the whitened residual that a cost squares: a row for each
// observation, or for DC-WME a few for each probe. It is linear in the states
// of a run and in the parameters, which add to its sums. Those are the rows
// themselves unless there are weights to apply to them.
type misfit struct {
	probes  []Probe
	at      []share   // of each state of the window
	offset  []float64 // the sums' constant parts
	terms   []entry   // each observation's part in them
	weights []weights
	size    int // in rows
	groups  []group
}

// share is what one state, and the parameters along with it, add to the rows.
type share struct {
	state, params []entry
	rows          []int // all that read it, though their probes may lie on other ranks
}

// entry adds weight times the value at index to a row.
type entry struct {
	row, index int
	weight     float64
}

func (s *share) add(row int, p *Probe, weight float64) {
	s.rows = append(s.rows, row)
	for _, t := range p.State {
		s.state = append(s.state, entry{row, t.Index, weight * t.Weight})
	}
	for _, t := range p.Params {
		s.params = append(s.params, entry{row, t.Index, weight * t.Weight})
	}
}

// group is the rows that share a block of L: one time's, or all of DC-WME's.
type group struct {
	first, rows  int
	observations []Observation
}

func (m *misfit) rows() int { return m.size }

// layout says how observations become rows.
type layout struct {
	start, steps int
	weighing
	predicted Predicted // Static and First read every observation at one time
}

func (m *misfit) build(probes []Probe, observations []Observation, l layout) (err error) {
	m.weights, m.size = nil, 0
	m.probes, m.offset, m.terms, m.groups = probes, m.offset[:0], m.terms[:0], m.groups[:0]
	m.at = slices.Grow(m.at[:0], l.steps+1)[:l.steps+1]
	for k := range m.at {
		m.at[k] = share{m.at[k].state[:0], m.at[k].params[:0], m.at[k].rows[:0]}
	}
	if len(observations) == 0 {
		return nil
	}
	when := func(o Observation) float64 {
		switch l.predicted {
		case Static:
			return 0
		case First:
			o = observations[0]
		}
		return o.time() - float64(l.start)
	}
	if l.averaged && l.plain() {
		m.buildAverages(observations, when)
		return nil
	}
	m.offset, m.size = zeros(m.offset, len(observations)), len(observations)
	first := 0
	for i, o := range observations {
		m.add(i, o, when(o), 1/o.Sigma)
		if i+1 == len(observations) || observations[i+1].Step-o.Step > stepSlack {
			m.groups = append(m.groups, group{first, i + 1 - first, observations[first : i+1]})
			first = i + 1
		}
	}
	if !l.plain() {
		m.weights, m.size, err = l.weigh(observations)
	}
	if l.averaged {
		m.groups = append(m.groups[:0], group{0, m.size, observations})
	}
	return err
}

func (m *misfit) buildAverages(observations []Observation, when func(Observation) float64) {
	seen := make([]struct{ row, times int }, len(m.probes))
	for _, o := range observations {
		if seen[o.Probe].times++; seen[o.Probe].times == 1 {
			seen[o.Probe].row = m.size
			m.offset, m.size = append(m.offset, 0), m.size+1
		}
	}
	for _, o := range observations {
		s := seen[o.Probe]
		m.add(s.row, o, when(o), 1/(o.Sigma*math.Sqrt(float64(s.times))))
	}
	m.groups = append(m.groups, group{0, m.rows(), observations})
}

// add puts weight · (model − observed) in a row, with the model read t steps into the window.
func (m *misfit) add(row int, o Observation, t, weight float64) {
	probe := &m.probes[o.Probe]
	m.offset[row] += weight * (probe.Constant - o.Value)
	m.terms = append(m.terms, entry{row, len(m.terms), weight})
	k := int(t)
	late := t - float64(k)
	m.at[k].add(row, probe, weight*(1-late))
	if late > 0 {
		m.at[k+1].add(row, probe, weight*late)
	}
}

// sums returns storage for the sums of each column of rows.
func (m *misfit) sums(rows columns) columns {
	if m.weights == nil {
		return rows
	}
	return newColumns(len(rows), len(m.offset))
}

// weigh sets rows from their sums, which it may share storage with.
func (m *misfit) weigh(rows, sums []float64) {
	if m.weights == nil {
		copy(rows, sums)
	}
	for i := range m.weights {
		m.weights[i].apply(rows, sums)
	}
}

// unweigh is the transpose of weigh, into storage from the method sums.
func (m *misfit) unweigh(sums, rows []float64) {
	for i := range m.weights {
		m.weights[i].transpose(sums, rows)
	}
}

// gather adds the share of state k to the sums.
func (m *misfit) gather(rows []float64, k int, z, params []float64) {
	for _, e := range m.at[k].state {
		rows[e.row] += e.weight * z[e.index]
	}
	for _, e := range m.at[k].params {
		rows[e.row] += e.weight * params[e.index]
	}
}

// scatter is the transpose of gather, into column j of a sweep and into params.
func (m *misfit) scatter(column func(j int) []float64, j int, params []float64, k int, rows []float64) {
	for _, e := range m.at[k].params {
		params[e.index] += e.weight * rows[e.row]
	}
	if !slices.ContainsFunc(m.at[k].rows, func(row int) bool { return rows[row] != 0 }) { // the column may stay out of the sweep
		return
	}
	z := column(j)
	for _, e := range m.at[k].state {
		z[e.index] += e.weight * rows[e.row]
	}
}
