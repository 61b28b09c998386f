package casefile

import (
	"reflect"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

// truthTables are what a truth may change. The rest it must share with the
// model, or the two could not be compared.
var truthTables = []string{"mesh", "lorenz", "physics", "initial", "boundary", "weather", "solver"}

// truthKeys are the [truth] table's own keys.
func truthKeys() []string { return keysOf(reflect.TypeFor[Truth](), "") }

// splitTruth takes the overrides out of the [truth] table.
func splitTruth(root *value) (own, changes *value) {
	i := root.find("truth")
	if i < 0 || root.items[i].kind != tableKind {
		return root, nil
	}
	rest, truth := *root, *root.items[i]
	changes = &value{at: truth.at}
	truth.items = nil
	for _, item := range root.items[i].items {
		if slices.Contains(truthKeys(), strings.ToLower(item.key)) {
			truth.items = append(truth.items, item)
		} else {
			changes.items = append(changes.items, item)
		}
	}
	rest.items = slices.Clone(root.items)
	rest.items[i] = &truth
	return &rest, changes
}

func (c *Case) buildTruth(changes *value) error {
	if err := checkChanges(changes); err != nil {
		return err
	}
	own, _ := splitTruth(c.source)
	root, err := overlay(own, changes)
	if err != nil {
		return err
	}
	truth := &Case{File: c.File, source: root}
	if err := decode(reflect.ValueOf(truth).Elem(), slot{value: root}); err != nil {
		return err
	}
	// The controls belong to the model, and need not suit the truth's physics.
	truth.Assimilation = nil
	if err := truth.resolve(); err != nil {
		return err
	}
	if c.Lorenz != nil {
		if err := c.checkLorenzTruth(truth.Lorenz); err != nil {
			return err
		}
	}
	if c.Mesh != nil && !sameMesh(c.Mesh, truth.Mesh) {
		return c.Errorf("truth.mesh", "change only truth.mesh.depth", "the truth must have the model's mesh, or the two cannot be compared")
	}
	for _, w := range truth.Warnings {
		if !slices.ContainsFunc(c.Warnings, func(old *input.Error) bool { return *old == *w }) {
			c.warn(w)
		}
	}
	truth.Truth, truth.Assimilation, truth.Output = nil, c.Assimilation, c.Output
	c.Truth.Case = truth
	return nil
}

func checkChanges(changes *value) error {
	for _, item := range changes.items {
		key := strings.ToLower(item.key)
		if slices.Contains(truthTables, key) {
			continue
		}
		if slices.Contains(Keys(), key) {
			return item.at.fault("it may change "+strings.Join(truthTables, ", "), "the truth cannot have its own "+key)
		}
		return item.at.fault(input.Suggest(key, append(truthKeys(), truthTables...)), "unknown key "+input.Quote("truth."+item.key))
	}
	return nil
}

func sameMesh(a, b *Mesh) bool {
	return b != nil && a.File == b.File && a.Coordinates == b.Coordinates && a.UTMZone == b.UTMZone &&
		reflect.DeepEqual(a.Rectangle, b.Rectangle)
}

func (t *Truth) check(c *Case) error {
	if c.Observations == nil && c.Mesh != nil && len(t.Offsets) > 0 {
		return c.Errorf("truth.offsets", "add [observations]", "there are no observations to offset")
	}
	return nil
}
