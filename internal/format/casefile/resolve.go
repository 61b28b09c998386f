package casefile

import (
	"math"
	"reflect"
	"strconv"
	"strings"
)

// MaxSteps is the most time steps that a case may ask for.
const MaxSteps = 100_000_000

// coastTables are those that only a case with a mesh may have.
var coastTables = []string{"physics", "initial", "boundary", "weather", "stations", "solver"}

// checker is a table with rules that join several keys. It also fills in
// defaults that depend on other keys.
type checker interface {
	check(c *Case) error
}

// keyedChecker is a checker that may stand under more than one key.
type keyedChecker interface {
	checkAt(c *Case, key string) error
}

func (c *Case) resolve() error {
	switch {
	case c.Mesh == nil && c.Lorenz == nil:
		return c.Errorf("mesh", "add a [mesh] table, or [lorenz] for a Lorenz model", "the case has no model")
	case c.Mesh != nil && c.Lorenz != nil:
		return c.Errorf("lorenz", "keep one of them", "the case has both [mesh] and [lorenz]")
	}
	for _, key := range coastTables {
		if c.Lorenz != nil && c.Given(key) {
			return c.Errorf(key, "remove it", "a Lorenz case has no use for [%s]", key)
		}
	}
	if err := c.resolveTime(); err != nil {
		return err
	}
	return c.checkTables(reflect.ValueOf(c), "")
}

// checkTables runs the checks of every table, outer ones first.
func (c *Case) checkTables(v reflect.Value, key string) error {
	switch {
	case v.Kind() == reflect.Pointer && !v.IsNil():
		return c.checkTables(v.Elem(), key)
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			if err := c.checkTables(v.Index(i), key+"."+strconv.Itoa(i)); err != nil {
				return err
			}
		}
	case isTable(v.Type()):
		if err := c.checkTable(v.Addr(), key); err != nil {
			return err
		}
		for _, f := range fields(v.Type()) {
			if err := c.checkTables(v.FieldByIndex(f.Index), strings.TrimPrefix(key+"."+keyOf(f), ".")); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Case) checkTable(table reflect.Value, key string) error {
	if t, ok := reflect.TypeAssert[checker](table); ok {
		return t.check(c)
	}
	if t, ok := reflect.TypeAssert[keyedChecker](table); ok {
		return t.checkAt(c, key)
	}
	return nil
}

func (c *Case) resolveTime() error {
	t := &c.Time
	if t.Step > t.Duration {
		c.warn(c.Errorf("time.step", "check the units of both", "time.step, %v, is longer than time.duration, %v", t.Step, t.Duration))
	}
	return c.roundUp("time.duration", &t.Duration)
}

// whole reports whether d is a multiple of the step.
func (c *Case) whole(d Duration) bool {
	n := float64(d / c.Time.Step)
	return math.Abs(n-math.Round(n)) <= 1e-9*n
}

func (c *Case) notTooLong(key string, d Duration) error {
	if n := float64(d / c.Time.Step); n > MaxSteps {
		return c.Errorf(key, "check its unit, and that of time.step", "%s is %.3g steps of %v, and the limit is %d", key, n, c.Time.Step, MaxSteps)
	}
	return nil
}

// roundUp makes d a multiple of the step, with a warning.
func (c *Case) roundUp(key string, d *Duration) error {
	if err := c.notTooLong(key, *d); err != nil || c.whole(*d) {
		return err
	}
	up := Duration(math.Ceil(float64(*d/c.Time.Step))) * c.Time.Step
	c.warn(c.Errorf(key, "", "%s, %v, is no multiple of the step, %v, and is rounded up to %v", key, *d, c.Time.Step, up))
	*d = up
	return nil
}

// multiple refuses a duration that is no multiple of the step.
func (c *Case) multiple(key string, d Duration) error {
	if err := c.notTooLong(key, d); err != nil || c.whole(d) {
		return err
	}
	up := Duration(math.Ceil(float64(d/c.Time.Step))) * c.Time.Step
	return c.Errorf(key, "make it "+up.String()+", or change time.step", "%s, %v, is no multiple of the step, %v", key, d, c.Time.Step)
}

// hourly is the default interval of output and observation: the whole number of
// steps nearest to an hour, but at most a dozen. It does not depend on the
// duration, so that a run can be lengthened and resumed.
func (c *Case) hourly() Duration {
	if c.Lorenz != nil {
		return c.Time.Step
	}
	return Duration(max(1, c.Steps(min(3600, 12*c.Time.Step)))) * c.Time.Step
}
