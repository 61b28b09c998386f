package assim

import "gonum.org/v1/gonum/floats"

// A term is one summand of a cost, as a function of the whitened controls v and the whitened residual s.
type term interface {
	// add returns the term's value, and adds its partial derivatives to gradient.
	add(gradient, at point) float64
}

// point is a v and its s, or a derivative by each.
type point struct {
	v, s []float64
}

// method is what tells one Method from another.
type method struct {
	averaged   bool // s holds weighted means of the residuals over the window
	consistent bool // the cost has a consistencyTerm
}

var methodTraits = map[Method]method{
	FourDVar: {},
	DC:       {consistent: true},
	DCWME:    {consistent: true, averaged: true},
}

// backgroundTerm is ½‖v‖².
type backgroundTerm struct {
	space space
}

func (t backgroundTerm) add(gradient, at point) float64 {
	floats.Add(gradient.v, at.v)
	return t.space.squared(at.v) / 2
}

// observationTerm is ½‖s‖².
type observationTerm struct{}

func (observationTerm) add(gradient, at point) float64 {
	floats.Add(gradient.s, at.s)
	return squared(at.s) / 2
}

// consistencyTerm is −½ (s − s(0))ᵀ L⁻¹ (s − s(0)).
type consistencyTerm struct {
	predicted *predicted
	s0, moved []float64
}

func (t *consistencyTerm) add(gradient, at point) float64 {
	t.moved = append(t.moved[:0], at.s...)
	floats.Sub(t.moved, t.s0)
	t.predicted.scale(t.moved, inverse)
	floats.Sub(gradient.s, t.moved)
	return -(floats.Dot(t.moved, at.s) - floats.Dot(t.moved, t.s0)) / 2
}
