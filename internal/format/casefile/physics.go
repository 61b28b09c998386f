package casefile

import "cmp"

// Physics is the [physics] table.
type Physics struct {
	Friction Friction `toml:"friction"`
	// Alpha is the wetting and drying length in metres, or the word "auto".
	Alpha NumberOr `toml:"wetdry_alpha" default:"'auto'" oneof:"auto" check:"positive,min=1e-9,max=1000"`
	// Coriolis is a constant f in 1/s, "latitude" for 2Ω sin(latitude), or "none".
	// The default is "latitude" on a mesh that is placed on the globe, else "none".
	Coriolis NumberOr `toml:"coriolis" oneof:"latitude none" check:"min=-100,max=100"`
}

// NumberOr is a number, or a word in its place.
type NumberOr struct {
	Number float64
	Word   string // empty where it is a number
}

// Friction is the bed's friction law, with the coefficients of that law alone.
type Friction struct {
	Law   string  `toml:"law" default:"'manning'" oneof:"manning linear quadratic hybrid none"`
	N     *Field  `toml:"n"`
	Drag  *Field  `toml:"drag"`
	Cf    *Field  `toml:"cf"`
	Break float64 `toml:"break_depth" check:"positive"` // hybrid; 1 m by default
	Theta float64 `toml:"theta" check:"positive"`       // hybrid; 10 by default
	Gamma float64 `toml:"gamma" check:"positive"`       // hybrid; 1/3 by default
}

// Initial is the [initial] table: the water starts at rest.
type Initial struct {
	Level *Field `toml:"level"` // nil for 0
}

// Solver is the [solver] table.
type Solver struct {
	Tolerance float64 `toml:"tolerance" check:"min=1e-14,max=0.01"` // 0 leaves it to the model
}

func (p *Physics) check(c *Case) error {
	switch {
	case c.Mesh == nil:
	case !c.Given("physics.coriolis") && c.Mesh.Placed():
		p.Coriolis.Word = "latitude"
	case !c.Given("physics.coriolis"):
		p.Coriolis.Word = "none"
	case p.Coriolis.Word == "latitude" && !c.Mesh.Placed():
		return c.Errorf("physics.coriolis", `set mesh.coordinates = "lonlat" or mesh.utm_zone, or give f as a number in 1/s`, "the mesh has no latitudes")
	case max(p.Coriolis.Number, -p.Coriolis.Number) > 1.5e-4:
		c.warn(c.Errorf("physics.coriolis", "give f = 2Ω sin(latitude) in 1/s, unless this is a rotating tank",
			"a Coriolis parameter of %g is more than the Earth's greatest, 1.46e-4", p.Coriolis.Number))
	}
	return nil
}

// Coefficient returns the law's field and its key in the table, or nil for no friction.
func (f *Friction) Coefficient() (*Field, string) {
	switch f.Law {
	case "manning":
		return f.N, "n"
	case "linear":
		return f.Drag, "drag"
	case "quadratic", "hybrid":
		return f.Cf, "cf"
	}
	return nil, ""
}

// defaultManning is the friction of a case that gives none.
const defaultManning = 0.025

func (f *Friction) check(c *Case) error {
	const table = "physics.friction"
	if c.Mesh == nil {
		return nil
	}
	field, own := f.Coefficient()
	for _, key := range c.given(table, "n", "drag", "cf", "break_depth", "theta", "gamma") {
		if key != own && (f.Law != "hybrid" || key == "n" || key == "drag") {
			return c.Errorf(table+"."+key, `give the whole table, as in friction = { law = "linear", drag = 0.025 }`,
				"%s.%s does not belong to the law %q", table, key, f.Law)
		}
	}
	switch {
	case field == nil && f.Law == "manning":
		f.N = Constant(defaultManning)
	case field == nil && own != "":
		return c.Errorf(table, "add "+own+" = … to physics.friction", "the law %q needs %s", f.Law, own)
	case f.Law == "hybrid":
		f.Break, f.Theta, f.Gamma = cmp.Or(f.Break, 1), cmp.Or(f.Theta, 10), cmp.Or(f.Gamma, 1.0/3)
	}
	return nil
}
