package tide

import (
	"math"
	"math/cmplx"
	"time"
)

const (
	degree  = math.Pi / 180
	century = 36525 * 86400.0 // s
	epoch   = 946728000       // noon on 1 January 2000, in Unix time
)

// angle is a mean angle of the sky, in degrees.
type angle struct{ atEpoch, perCentury float64 }

// angles are in the order of a constituent's multiples.
var angles = [6]angle{
	{0, 360 * 36525},
	{218.3164477, 481267.88123421},
	{280.46646, 36000.76983},
	{83.3532465, 4069.0137287},
	{282.93735, 1.71946},
	{90, 0},
}

var lunarNode = angle{125.04452, -1934.136261}

func (a angle) at(t time.Time) float64 {
	centuries := (float64(t.Unix()-epoch) + float64(t.Nanosecond())/1e9) / century
	return math.Remainder(a.atEpoch+a.perCentury*centuries, 360) * degree
}

// Astronomy turns a published amplitude A and Greenwich phase lag g into the
// tide of a given date, which is
//
//	factor · A · cos(ωt + angle − g)
//
// at t seconds after start. The angle, V + u, is in radians. The slow changes
// with the moon's node, f and u, are taken at the middle of the run.
func Astronomy(name string, start, middle time.Time) (factor, angle float64, ok bool) {
	c, ok := find(name)
	if !ok {
		return 0, 0, false
	}
	factor, angle = cmplx.Polar(c.nodal(orbitAt(middle)))
	for i, a := range angles {
		angle += c.multiples[i] * a.at(start)
	}
	return factor, math.Remainder(angle, 2*math.Pi), true
}

// orbit places the moon's orbit against the equator: Schureman's I, ν, ξ and P.
// Its methods are his nodal corrections.
type orbit struct{ tilt, nu, xi, perigee float64 }

func orbitAt(t time.Time) orbit {
	node := lunarNode.at(t)
	tilt := math.Acos(0.91370 - 0.03569*math.Cos(node))
	nu := math.Asin(0.08968 * math.Sin(node) / math.Sin(tilt))
	xi := node - 2*math.Atan(0.64412*math.Tan(node/2)) - nu
	return orbit{tilt, nu, xi, angles[3].at(t) - xi}
}

func square(x float64) float64 { return x * x }

func solar(orbit) complex128 { return 1 }

func (o orbit) m2() complex128 {
	return cmplx.Rect(math.Pow(math.Cos(o.tilt/2), 4)/0.9154, 2*o.xi-2*o.nu)
}

func (o orbit) m3() complex128 { return cmplx.Pow(o.m2(), 1.5) }

func (o orbit) o1() complex128 {
	return cmplx.Rect(math.Sin(o.tilt)*square(math.Cos(o.tilt/2))/0.3800, 2*o.xi-o.nu)
}

func (o orbit) j1() complex128 { return cmplx.Rect(math.Sin(2*o.tilt)/0.7214, -o.nu) }

func (o orbit) oo1() complex128 {
	return cmplx.Rect(math.Sin(o.tilt)*square(math.Sin(o.tilt/2))/0.0164, -2*o.xi-o.nu)
}

func (o orbit) mf() complex128 { return cmplx.Rect(square(math.Sin(o.tilt))/0.1578, -2*o.xi) }

func (o orbit) mm() complex128 { return complex((2.0/3-square(math.Sin(o.tilt)))/0.5021, 0) }

// k1 and k2 are sums of a lunar and a solar part.
func (o orbit) k1() complex128 { return 0.9468 * (cmplx.Rect(math.Sin(2*o.tilt), -o.nu) + 0.3347) }

func (o orbit) k2() complex128 {
	return 4.364 * (cmplx.Rect(square(math.Sin(o.tilt)), -2*o.nu) + 0.0727)
}

// mk is that of the shallow-water tides that have M2 and K2 in them once each.
func (o orbit) mk() complex128 { return o.m2() * o.k2() }

// l2 and m1 are each two lines, which the moon's perigee sets apart.
func (o orbit) l2() complex128 {
	return o.m2() * (1 - cmplx.Rect(6*square(math.Tan(o.tilt/2)), 2*o.perigee))
}

func (o orbit) m1() complex128 {
	larger := complex(1.5*math.Cos(o.tilt)/square(math.Cos(o.tilt/2)), 0)
	return cmplx.Rect(cmplx.Abs(o.o1()), -o.nu) * (larger + cmplx.Rect(0.5, -2*o.perigee))
}

// compound is the correction of a shallow-water tide made of m times M2 and k times K1.
func compound(m, k float64) func(orbit) complex128 {
	return func(o orbit) complex128 {
		fm, um := cmplx.Polar(o.m2())
		fk, uk := cmplx.Polar(o.k1())
		return cmplx.Rect(math.Pow(fm, math.Abs(m))*math.Pow(fk, math.Abs(k)), m*um+k*uk)
	}
}
