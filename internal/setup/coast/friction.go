package coast

import (
	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/field"
)

// FrictionLaw is what the program knows of a law of bed friction.
type FrictionLaw struct {
	Quantity, Unit string // of its nodal coefficient
	Attribute      string // that coefficient's name in a fort.13
	// Model returns the law with the case's other constants and that coefficient.
	Model func(given casefile.Friction, coefficient []float64) dg.Friction

	roughest float64 // a coefficient above this is likely a mistake
	fix      string
}

const cfFix = "cf is about 0.0025 on a sea bed; for a Chézy coefficient give 9.81/C²"

// FrictionLaws holds the laws by their names in a case.
var FrictionLaws = map[string]FrictionLaw{
	"manning": {"Manning's n", "s/m^(1/3)", field.Manning, func(_ casefile.Friction, n []float64) dg.Friction { return dg.Manning{N: n} },
		0.5, "Manning's n is about 0.02 on a sea bed; for a Strickler coefficient give 1/K"},
	"linear": {"linear drag", "m/s", field.Drag, func(_ casefile.Friction, drag []float64) dg.Friction { return dg.Linear{Drag: drag} },
		1, "the linear drag is in m/s, and about 0.001 on a sea bed"},
	"quadratic": {"quadratic Cf", "", field.Quadratic, func(_ casefile.Friction, cf []float64) dg.Friction { return dg.Quadratic{Cf: cf} }, 0.2, cfFix},
	"hybrid": {"hybrid Cf", "", field.Quadratic, func(f casefile.Friction, cf []float64) dg.Friction {
		return dg.Hybrid{Cf: cf, Break: f.Break, Theta: f.Theta, Gamma: f.Gamma}
	}, 0.2, cfFix},
}

func (b builder) readFriction() (err error) {
	f := b.c.Physics.Friction
	source, name := f.Coefficient()
	if source == nil {
		return nil
	}
	law := FrictionLaws[f.Law]
	b.friction = f
	if b.coefficient, err = b.bounded("physics.friction."+name, source, law.roughest, "rougher than any bed", law.fix); err != nil {
		return err
	}
	b.Config.Friction = law.Model(f, b.coefficient)
	b.Config.MinDrag, err = b.bounded("physics.friction.min_cf", f.MinCf, FrictionLaws["quadratic"].roughest, "rougher than any bed", cfFix)
	return err
}

// bounded reads a field that cannot be negative, or returns nil for one that is not given.
// Above the usual limit it warns with the verdict, and at a thousand times that it refuses.
func (b builder) bounded(key string, source *casefile.Field, usual float64, verdict, fix string) ([]float64, error) {
	if source == nil {
		return nil, nil
	}
	values, err := b.field(b.c, key, source)
	if err != nil {
		return nil, err
	}
	least, most := extremes(values)
	if values[least] < 0 {
		return nil, b.c.Errorf(key, "it cannot be negative", "%s is %g%s", key, values[least], b.where(values, least))
	}
	if values[most] > usual {
		fault := b.c.Errorf(key, fix, "%s is %g%s, which is %s", key, values[most], b.where(values, most), verdict)
		if values[most] > 1000*usual {
			return nil, fault
		}
		b.warn(fault)
	}
	return values, nil
}
