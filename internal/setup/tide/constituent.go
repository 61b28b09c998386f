// Package tide knows the named tidal constituents, and fits them to a series.
package tide

import (
	"slices"
	"strings"
)

// constituent is a line of the tide's spectrum, in the conventions of
// Schureman's Manual of Harmonic Analysis and Prediction of Tides (1958).
type constituent struct {
	name string
	// multiples of the mean sun's hour angle, of the longitudes of the moon, the
	// sun, the moon's perigee and the sun's perigee, and of a right angle
	multiples [6]float64
	nodal     func(orbit) complex128 // f·exp(iu)
}

// constituents stand in rough order of size, which decides between two that a
// short record cannot tell apart.
var constituents = []constituent{
	{"M2", [6]float64{2, -2, 2}, orbit.m2},
	{"K1", [6]float64{1, 0, 1, 0, 0, -1}, orbit.k1},
	{"S2", [6]float64{2}, solar},
	{"O1", [6]float64{1, -2, 1, 0, 0, 1}, orbit.o1},
	{"N2", [6]float64{2, -3, 2, 1}, orbit.m2},
	{"P1", [6]float64{1, 0, -1, 0, 0, 1}, solar},
	{"K2", [6]float64{2, 0, 2}, orbit.k2},
	{"Q1", [6]float64{1, -3, 1, 1, 0, 1}, orbit.o1},
	{"M4", [6]float64{4, -4, 4}, compound(2, 0)},
	{"M6", [6]float64{6, -6, 6}, compound(3, 0)},
	{"MS4", [6]float64{4, -2, 2}, orbit.m2},
	{"MN4", [6]float64{4, -5, 4, 1}, compound(2, 0)},
	{"NU2", [6]float64{2, -3, 4, -1}, orbit.m2},
	{"MU2", [6]float64{2, -4, 4}, orbit.m2},
	{"L2", [6]float64{2, -1, 2, -1, 0, 2}, orbit.l2},
	{"2N2", [6]float64{2, -4, 2, 2}, orbit.m2},
	{"T2", [6]float64{2, 0, -1, 0, 1}, solar},
	{"J1", [6]float64{1, 1, 1, -1, 0, -1}, orbit.j1},
	{"M1", [6]float64{1, -1, 1, 1, 0, -1}, orbit.m1},
	{"OO1", [6]float64{1, 2, 1, 0, 0, -1}, orbit.oo1},
	{"MK3", [6]float64{3, -2, 3, 0, 0, -1}, compound(1, 1)},
	{"2MK3", [6]float64{3, -4, 3, 0, 0, 1}, compound(2, -1)},
	{"M3", [6]float64{3, -3, 3}, orbit.m3},
	{"M8", [6]float64{8, -8, 8}, compound(4, 0)},
	{"2MS6", [6]float64{6, -4, 4}, compound(2, 0)},
	{"S4", [6]float64{4}, solar},
	{"S6", [6]float64{6}, solar},
	{"LAM2", [6]float64{2, -1, 0, 1, 0, 2}, orbit.m2},
	{"2SM2", [6]float64{2, 2, -2}, compound(-1, 0)},
	{"R2", [6]float64{2, 0, 1, 0, -1, 2}, solar},
	{"RHO1", [6]float64{1, -3, 3, -1, 0, 1}, orbit.o1},
	{"2Q1", [6]float64{1, -4, 1, 2, 0, 1}, orbit.o1},
	{"S1", [6]float64{1}, solar},
	{"MF", [6]float64{0, 2}, orbit.mf},
	{"MM", [6]float64{0, 1, 0, -1}, orbit.mm},
	{"MSF", [6]float64{0, 2, -2}, compound(-1, 0)},
	{"SSA", [6]float64{0, 0, 2}, solar},
	{"SA", [6]float64{0, 0, 1}, solar},
	{"EPS2", [6]float64{2, -5, 4, 1}, orbit.m2},
	{"MKS2", [6]float64{2, -2, 4}, orbit.mk},
	{"N4", [6]float64{4, -6, 4, 2}, compound(2, 0)},
	{"MTM", [6]float64{0, 3, 0, -1}, orbit.mf},
	{"MSQM", [6]float64{0, 4, -2}, orbit.mf},
	{"SIGMA1", [6]float64{1, -4, 3, 0, 0, 1}, orbit.o1},
	{"MK4", [6]float64{4, -2, 4}, orbit.mk},
	{"2MN6", [6]float64{6, -7, 6, 1}, compound(3, 0)},
}

var otherNames = map[string]string{
	"LAMBDA2": "LAM2", "LDA2": "LAM2", "LA2": "LAM2", "LABDA2": "LAM2", "RHO": "RHO1",
	"EP2": "EPS2", "EPSILON2": "EPS2", "SGM": "SIGMA1", "SIG1": "SIGMA1", "2N": "2N2",
}

func find(name string) (constituent, bool) {
	name = strings.ToUpper(strings.TrimSpace(name))
	i := slices.IndexFunc(constituents, func(c constituent) bool { return c.name == name || c.name == otherNames[name] })
	if i < 0 {
		return constituent{}, false
	}
	return constituents[i], true
}

// Names returns the names of the constituents, the largest in most seas first.
func Names() []string {
	names := make([]string, len(constituents))
	for i, c := range constituents {
		names[i] = c.name
	}
	return names
}

// Frequency returns a constituent's angular frequency in rad/s. Letter case does not count.
func Frequency(name string) (float64, bool) {
	c, ok := find(name)
	perCentury := 0.0
	for i, a := range angles {
		perCentury += c.multiples[i] * a.perCentury
	}
	return perCentury * degree / century, ok
}
