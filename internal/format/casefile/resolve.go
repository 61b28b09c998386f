package casefile

import (
	"math"
	"reflect"
	"slices"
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

func (o *Output) check(c *Case) error {
	if o.Every == 0 {
		o.Every = c.hourly()
	}
	if err := c.roundUp("output.every", &o.Every); err != nil {
		return err
	}
	if o.FieldsEvery == 0 {
		o.FieldsEvery = o.Every
	}
	late := o.HarmonicsFrom >= c.Time.Duration
	if late {
		c.warn(c.Errorf("output.harmonics_from", "it takes the second half of the run instead", "the harmonic fit would start at %v, and the run ends at %v", o.HarmonicsFrom, c.Time.Duration))
	}
	if late || len(o.Harmonics) > 0 && !c.Given("output.harmonics_from") {
		o.HarmonicsFrom = Duration(c.Steps(c.Time.Duration)/2) * c.Time.Step
	}
	return c.roundUp("output.fields_every", &o.FieldsEvery)
}

func (a *Assimilation) check(c *Case) error {
	for i, method := range a.Methods {
		if slices.Contains(a.Methods[:i], method) {
			return c.Errorf("assimilation.methods", "list it once", "the method %q is listed twice", method)
		}
	}
	if err := a.checkTimes(c); err != nil {
		return err
	}
	if a.Predicted == "" {
		a.Predicted = "propagated"
		if a.Parameters() {
			a.Predicted = "joint"
		}
	}
	if !c.Given("assimilation.uncertainty") {
		a.Uncertainty = a.Parameters()
	}
	switch {
	case len(a.Methods) == 0:
	case c.Observations == nil:
		return c.Errorf("assimilation", "add [observations] with a file, or with [truth] for a twin experiment", "there is nothing to assimilate")
	case a.State == nil && !a.Parameters():
		return c.Errorf("assimilation", "add [assimilation.state], or a table for friction, bed, tide or datum", "there is nothing to estimate")
	}
	return nil
}

func (a *Assimilation) checkTimes(c *Case) error {
	for _, err := range []error{
		c.multiple("assimilation.window", a.Window), c.multiple("assimilation.slide", a.Slide),
		c.roundUp("assimilation.forecast", &a.Forecast), c.roundUp("assimilation.spinup", &a.Spinup),
	} {
		if err != nil {
			return err
		}
	}
	switch {
	case c.Steps(a.Slide) > c.Steps(a.Window):
		return c.Errorf("assimilation.slide", "make it no longer than the window", "windows of %v that slide by %v leave gaps", a.Window, a.Slide)
	case a.Spinup >= c.Time.Duration:
		return c.Errorf("assimilation.spinup", "shorten it, or lengthen time.duration", "a spin-up of %v leaves no time to assimilate in a run of %v", a.Spinup, c.Time.Duration)
	case c.Steps(a.Window) > c.Steps(c.Time.Duration):
		c.warn(c.Errorf("assimilation.window", "", "the window, %v, is longer than the run, %v, and ends with it", a.Window, c.Time.Duration))
	}
	return nil
}
