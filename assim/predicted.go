package assim

import (
	"context"
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Spectrum returns the eigenvalues of L. For 4D-Var they are those that DC would use.
func (c *Cost) Spectrum(ctx context.Context) (Spectrum, error) {
	if c.weighted() || len(c.observations) == 0 {
		return c.predicted.spectrum(), nil
	}
	if err := c.toBackground(ctx); err != nil {
		return Spectrum{}, err
	}
	blocks, _, err := c.predictedBlocks(ctx)
	l := predicted{c.predicted.floor, blocks}
	return l.spectrum(), err
}

// predict fixes L, from the background on the tape.
func (c *Cost) predict(ctx context.Context) error {
	blocks, whole, err := c.predictedBlocks(ctx)
	if err != nil {
		return err
	}
	c.predicted.blocks = blocks
	if whole != nil { // L = G Gᵀ, so G's singular vectors are the Hessian's too
		values := make([]float64, len(whole.values))
		for i, value := range whole.values {
			values[i] = value * (1 - 1/max(value, c.predicted.floor))
		}
		c.curvature = &curvature{c.space, values, whole.right, whole.left, slices.Clone(c.v), whole.swept}
	}
	return nil
}

// predictedBlocks returns the blocks of L, and G where L is the one block G Gᵀ.
func (c *Cost) predictedBlocks(ctx context.Context) ([]*spectralBlock, *lowRank, error) {
	o, rows := c.owner.options, c.misfit.rows()
	rank := o.Rank
	switch {
	case o.Predicted == Propagated && len(c.misfit.groups) == 1:
		rank = rows
	case o.Predicted != Joint:
		blocks, err := c.blocks(ctx, o.Predicted, c.weighing, false)
		return blocks, nil, err
	}
	var g *lowRank
	var err error
	if c.sketch != nil {
		g, err = c.sketch.decompose(c.space, func([]float64) {})
	} else {
		g, err = decompose(ctx, c.jacobian(roughly), rank, nil)
	}
	if err != nil {
		return nil, nil, err
	}
	block := &spectralBlock{size: rows, values: g.values, vectors: g.left, rest: g.rest}
	if rows <= rank { // all are known: the rest are zero
		block.values = append(g.values[:len(g.values):len(g.values)], make([]float64, rows-len(g.values))...)
	}
	return []*spectralBlock{block}, g, nil
}

// blocks returns a block of L for each group of rows, from all of v or from the state's part.
func (c *Cost) blocks(ctx context.Context, form Predicted, w weighing, stateOnly bool) ([]*spectralBlock, error) {
	m := &c.shifted
	if err := m.build(c.misfit.probes, c.observations, layout{c.start, c.steps, w, form}); err != nil {
		return nil, err
	}
	source := rowSource{g: jacobian{c, m, roughly}, width: c.space.size, held: c.space.held}
	if stateOnly {
		source.width, source.held = c.owner.stateColumns, c.root.state
	}
	if form == Propagated {
		return source.allBlocks(ctx)
	}

	// All groups are read at one time, so those with the same probes and errors are equal.
	const mostShared = 64
	shared := c.owner.static
	if form != Static || c.root.learns() || !w.plain() {
		shared = map[string]*spectralBlock{}
	}
	blocks := make([]*spectralBlock, len(m.groups))
	for i, g := range m.groups {
		c.key = g.appendKey(c.key[:0], c.root.inflation)
		if blocks[i] = shared[string(c.key)]; blocks[i] != nil && w.plain() {
			continue
		}
		rows, err := source.rows(ctx, g.first, g.rows)
		if err == nil {
			blocks[i], err = newSpectralBlock(source.gram(rows))
		}
		if err != nil {
			return nil, err
		}
		if len(shared) >= mostShared {
			clear(shared)
		}
		shared[string(c.key)] = blocks[i]
	}
	return blocks, nil
}

// appendKey appends all that a block of L depends on, where the time is given.
func (g group) appendKey(key []byte, inflation float64) []byte {
	key = binary.LittleEndian.AppendUint64(key, math.Float64bits(inflation))
	key = binary.LittleEndian.AppendUint32(key, uint32(g.rows))
	for _, o := range g.observations {
		key = binary.LittleEndian.AppendUint32(key, uint32(o.Probe))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(o.Sigma))
	}
	return key
}

// rowSource gives rows of G, cut to their first width entries.
type rowSource struct {
	g           jacobian
	width, held int     // on all ranks, and on this
	all         columns // G's columns, where those are much fewer than its rows
}

// allBlocks decomposes every group, sweeping the rows of several at once.
func (s *rowSource) allBlocks(ctx context.Context) ([]*spectralBlock, error) {
	const mostEntries = 1 << 24
	if rows, cols := s.g.dims(); 2*s.width < rows && s.width*rows <= mostEntries {
		s.all = newColumns(s.width, rows)
		if err := s.g.apply(ctx, s.all, cols.units(0, s.width)); err != nil {
			return nil, err
		}
	}
	var blocks []*spectralBlock
	for groups := s.g.misfit.groups; len(groups) > 0; {
		n, count := 1, groups[0].rows
		for ; n < len(groups) && count+groups[n].rows <= s.g.cost.owner.batch; n++ {
			count += groups[n].rows
		}
		rows, err := s.rows(ctx, groups[0].first, count)
		if err != nil {
			return nil, err
		}
		for _, g := range groups[:n] {
			block, err := newSpectralBlock(s.gram(rows[:g.rows]))
			if err != nil {
				return nil, err
			}
			blocks, rows = append(blocks, block), rows[g.rows:]
		}
		groups = groups[n:]
	}
	return blocks, nil
}

// gram returns the products of some of its rows.
func (s *rowSource) gram(rows columns) *mat.SymDense {
	if s.all != nil { // every rank has them whole
		return residuals.gram(rows)
	}
	return s.g.cost.space.gram(rows)
}

func (s *rowSource) rows(ctx context.Context, first, count int) (columns, error) {
	if s.all != nil {
		rows := newColumns(count, s.width)
		for j, column := range s.all {
			for i, row := range rows {
				row[j] = column[first+i]
			}
		}
		return rows, nil
	}
	height, cols := s.g.dims()
	rows := newColumns(count, cols.held)
	err := s.g.transpose(ctx, rows, unitColumns(first, count, height))
	for i := range rows {
		rows[i] = rows[i][:s.held]
	}
	return rows, err
}
