package coast

import "swe-da/dg"

// roughest is the coefficient of each law above which it is likely a mistake, and the remedy.
var roughest = map[string]struct {
	limit float64
	fix   string
}{
	"n":    {0.5, "Manning's n is about 0.02 on a sea bed; for a Strickler coefficient give 1/K"},
	"cf":   {0.2, "cf is about 0.0025 on a sea bed; for a Chézy coefficient give 9.81/C²"},
	"drag": {1, "the linear drag is in m/s, and about 0.001 on a sea bed"},
}

func (b builder) readFriction() error {
	f := b.c.Physics.Friction
	source, name := f.Coefficient()
	if source == nil {
		return nil
	}
	key := "physics.friction." + name
	values, err := b.field(b.c, key, source)
	if err != nil {
		return err
	}
	least, most := extremes(values)
	if values[least] < 0 {
		return b.c.Errorf(key, "friction cannot be negative", "%s is %g%s", key, values[least], b.where(values, least))
	}
	if usual := roughest[name]; values[most] > usual.limit {
		fault := b.c.Errorf(key, usual.fix, "%s is %g%s, which is rougher than any bed", key, values[most], b.where(values, most))
		if values[most] > 1000*usual.limit {
			return fault
		}
		b.warn(fault)
	}
	b.Config.Friction = map[string]dg.Friction{
		"manning":   dg.Manning{N: values},
		"linear":    dg.Linear{Drag: values},
		"quadratic": dg.Quadratic{Cf: values},
		"hybrid":    dg.Hybrid{Cf: values, Break: f.Break, Theta: f.Theta, Gamma: f.Gamma},
	}[f.Law]
	return nil
}
