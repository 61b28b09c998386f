package adcirc

import (
	"slices"

	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/field"
)

// The values of NOLIBF.
const (
	linearLaw = iota
	quadraticLaw
	hybridLaw
	mixedLayerLaw
)

func (im *importer) friction() error {
	law, s, f := im.setting("NOLIBF").code(), im.setting("FFACTOR"), &im.c.Physics.Friction
	if s.value() < 0 || law == hybridLaw && slices.Min(s.values[1:4]) <= 0 {
		return im.fault(s.line, "make them positive", "the friction coefficients are %v", s.values)
	}
	if law == mixedLayerLaw {
		im.loseSetting("NOLIBF", "friction that depends on the mixed layer", "the quadratic law alone is used")
	}
	source := number(s.value())
	f.Law, f.Cf = "quadratic", casefile.Constant(s.value())
	switch chosen := im.frictionAttribute(); {
	case chosen.Name != "":
		source = im.nodalFriction(chosen)
	case s.value() == 0:
		*f, source = casefile.Friction{Law: "none"}, "as FFACTOR is 0"
	case law == linearLaw:
		// ADCIRC's rate, in 1/s, acts on the velocity, and our drag, in m/s, on the flow through the whole depth.
		*f = casefile.Friction{Law: "linear", Drag: im.derived("friction", field.Drag, func(n int) float64 { return s.value() * im.restDepth(n) })}
		source += " 1/s times the depth at rest"
	}
	if law == hybridLaw && f.Law == "quadratic" {
		f.Law, f.Break, f.Theta, f.Gamma = "hybrid", s.at(1), s.at(2), s.at(3)
	}
	im.say("friction", "%s, %s", f.Law, source)
	return nil
}

func (im *importer) restDepth(node int) float64 {
	return max(im.mesh.Depth[node], im.setting("H0").value(), 0.01)
}

// frictionAttribute returns the one that ADCIRC prefers, and lists the others.
func (im *importer) frictionAttribute() (chosen attribute) {
	manning := im.attributes[field.Manning].Values
	for _, name := range []string{field.Manning, field.Chezy, field.Quadratic} {
		switch a, used := im.attributes[name]; {
		case !used:
		case im.setting("NOLIBF").code() == linearLaw:
			im.lose(a.line, "ADCIRC takes it only with NOLIBF = 1, and the case has linear friction", "the nodal attribute %s", name)
		case chosen.Name == "":
			chosen = a
		case name != field.Quadratic || manning == nil || slices.Min(manning) > 0:
			im.omit(a.line, "another friction law is in force, as in ADCIRC", "the nodal attribute %s", name)
		}
	}
	return chosen
}

// nodalFriction sets the law of an attribute, and says where its values come from.
func (im *importer) nodalFriction(a attribute) string {
	f := &im.c.Physics.Friction
	switch a.Name {
	case im.attributes[field.Chezy].Name:
		f.Cf = im.derived("friction", field.Quadratic, func(n int) float64 { return gravity / (a.Values[n] * a.Values[n]) })
		return "from Chézy's C in fort.13"
	case im.attributes[field.Quadratic].Name:
		f.Cf = a.asField()
		return "from fort.13"
	}
	*f = casefile.Friction{Law: "manning", N: a.asField()}
	source, floor := "n from fort.13", im.setting("FFACTOR").value()
	if floor > 0 {
		f.MinCf, source = casefile.Constant(floor), source+", and a drag coefficient of at least "+number(floor)
	}
	if im.setting("NOLIBF").code() == hybridLaw {
		im.loseSetting("NOLIBF", "hybrid friction on top of Manning's n", "Manning's law alone is used")
	}
	least := slices.Min(a.Values)
	quadratic, stoodIn := im.attributes[field.Quadratic]
	switch {
	case least > 0:
	case !stoodIn:
		im.lose(a.line, "ADCIRC leaves the drag undefined there, and the case has FFACTOR", "the friction where Manning's n is 0, as at node %d", im.mesh.IDs[slices.Index(a.Values, least)])
	default:
		source += "; the quadratic coefficient where n is not above 0"
		f.MinCf = im.derived("min-cf", field.Quadratic, func(n int) float64 {
			if a.Values[n] > 0 {
				return floor
			}
			return quadratic.Values[n]
		})
		if least < 0 {
			f.N = im.derived("friction", field.Manning, func(n int) float64 { return max(a.Values[n], 0) })
		}
	}
	return source
}
