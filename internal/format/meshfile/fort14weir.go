package meshfile

import "fmt"

// WeirNode is what a fort.14 gives beside each node of a weir.
type WeirNode struct {
	Pair                              int // the id of the node across an internal weir
	Crest, Subcritical, Supercritical float64
	// The culvert's values are 0 where there is none.
	CulvertHeight, CulvertCoefficient, CulvertDiameter float64
}

// Paired reports whether a type code is that of an internal weir, which lists its nodes in pairs.
func Paired(code int) bool { return code == 4 || code == 24 || code == 64 || HasCulverts(code) }

// HasCulverts reports whether a type code is that of a weir with culverts.
func HasCulverts(code int) bool { return code == 5 || code == 25 }

// readWeirNode reads what follows the node's number on a weir's line.
func (f *fort14) readWeirNode(label string, code int) (w WeirNode) {
	columns, layout := 3, "the node, the crest's height and the coefficient"
	switch {
	case HasCulverts(code):
		columns, layout = 8, "two nodes, the crest's height, two coefficients, and the culvert's height, coefficient and diameter"
	case Paired(code):
		columns, layout = 5, "two nodes, the crest's height and two coefficients"
	}
	if len(f.Fields) < columns {
		f.Fail(fmt.Sprintf("each line of type %d has %s", code, layout), "%s is a weir, but the line %s has %d of its %d values", label, f.Quoted(), len(f.Fields), columns)
		return w
	}
	coefficient := func(i int, what string) float64 {
		v := f.Float(i, what)
		if v < 0 {
			f.Fail("give 0 or more", "%s of %s is %g", what, label, v)
		}
		return v
	}
	if !Paired(code) {
		return WeirNode{Crest: f.Float(1, "the crest's height"), Supercritical: coefficient(2, "the coefficient of supercritical flow")}
	}
	w.Pair, w.Crest = f.Int(1, "the paired node"), f.Float(2, "the crest's height")
	w.Subcritical, w.Supercritical = coefficient(3, "the coefficient of subcritical flow"), coefficient(4, "the coefficient of supercritical flow")
	if HasCulverts(code) {
		w.CulvertHeight = f.Float(5, "the culvert's height")
		w.CulvertCoefficient, w.CulvertDiameter = coefficient(6, "the culvert's coefficient"), coefficient(7, "the culvert's diameter")
	}
	return w
}
