package casefile

import (
	"cmp"
	"slices"
)

// Physics is the [physics] table.
type Physics struct {
	Friction Friction `toml:"friction"`
	// Alpha is the wetting and drying length in metres, or the word "auto".
	Alpha NumberOr `toml:"wetdry_alpha" default:"'auto'" oneof:"auto" check:"positive,min=1e-9,max=1000"`
	// Coriolis is a constant f in 1/s, "latitude" for 2Ω sin(latitude), or "none".
	// The default is "latitude" on a mesh that is placed on the globe, else "none".
	Coriolis  NumberOr   `toml:"coriolis" oneof:"latitude none" check:"min=-100,max=100"`
	Viscosity *Viscosity `toml:"viscosity"`
	// TidalPotential turns the equilibrium tide on. A Potential table does so too, unless this is given as false.
	TidalPotential bool       `toml:"tidal_potential"`
	Potential      *Potential `toml:"potential"`
}

// Viscosity is the eddy viscosity: a field in m²/s, Smagorinsky's, or their sum.
type Viscosity struct {
	Field
	// Smagorinsky is C in C · cell area · rate of strain, and Max caps that product, in m²/s.
	Smagorinsky *Field  `toml:"smagorinsky"`
	Max         float64 `toml:"max" check:"positive"`
}

// Fixed returns the part that does not depend on the flow, or nil.
func (v *Viscosity) Fixed() *Field {
	if v.Field == (Field{}) {
		return nil
	}
	return &v.Field
}

func (v *Viscosity) checkAt(c *Case, key string) error {
	if v.Smagorinsky == nil {
		if err := c.unused(key, "without smagorinsky", "max"); err != nil {
			return err
		}
	} else if v.Fixed() == nil {
		return nil
	}
	return v.Field.checkAt(c, key)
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
	MinCf *Field  `toml:"min_cf"`                       // manning: the floor under its drag coefficient
}

// laws lists the keys of each friction law, of which the first is its nodal coefficient.
var laws = map[string][]string{
	"manning":   {"n", "min_cf"},
	"linear":    {"drag"},
	"quadratic": {"cf"},
	"hybrid":    {"cf", "break_depth", "theta", "gamma"},
}

// Initial is the [initial] table: the water starts at rest.
type Initial struct {
	Level *Field `toml:"level"` // nil for 0
	Dry   *Field `toml:"dry"`   // not 0 where land below the level starts dry
}

// Solver is the [solver] table.
type Solver struct {
	Scheme    string  `toml:"scheme" oneof:"coastal paper"`         // empty for "coastal"
	Tolerance float64 `toml:"tolerance" check:"min=1e-14,max=0.01"` // 0 leaves it to the model
}

func (p *Physics) check(c *Case) error {
	if c.Mesh == nil {
		return nil
	}
	if p.Potential != nil && !c.Given("physics.tidal_potential") {
		p.TidalPotential = true
	}
	if p.TidalPotential && !c.Mesh.Placed() {
		return c.Errorf("physics.tidal_potential", `set mesh.coordinates = "lonlat" or mesh.utm_zone`, "the tidal potential needs a mesh with a place on the globe")
	}
	switch {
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
	if laws[f.Law] == nil {
		return nil, ""
	}
	return *f.coefficient(), laws[f.Law][0]
}

// SetCoefficient replaces the field of a law that has one.
func (f *Friction) SetCoefficient(field *Field) { *f.coefficient() = field }

func (f *Friction) coefficient() **Field {
	return map[string]**Field{"n": &f.N, "drag": &f.Drag, "cf": &f.Cf}[laws[f.Law][0]]
}

// defaultManning is the friction of a case that gives none.
const defaultManning = 0.025

func (f *Friction) check(c *Case) error {
	const table = "physics.friction"
	if c.Mesh == nil {
		return nil
	}
	field, own := f.Coefficient()
	for _, key := range c.given(table, "n", "drag", "cf", "break_depth", "theta", "gamma", "min_cf") {
		if !slices.Contains(laws[f.Law], key) {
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
