package input

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Dimension is a kind of physical quantity, named for messages.
type Dimension string

// The dimensions whose units are known.
const (
	Length    Dimension = "length"
	Speed     Dimension = "speed"
	Discharge Dimension = "discharge"
	Pressure  Dimension = "pressure"
	Span      Dimension = "time"
	Angle     Dimension = "angle" // in degrees

	unread Dimension = "something else" // units that are known only to be told from ours
)

const foot = 0.3048

// units lists each unit's spellings, the usual one first, as squeeze leaves them.
var units = []struct {
	dimension Dimension
	factor    float64
	spellings string
}{
	{Length, 1, "m metre metres meter meters mètre mètres metro metros metri м"},
	{Length, 0.01, "cm centimetre centimetres centimeter centimeters centimètres zentimeter centímetros centimetros centimetri см"},
	{Length, 0.1, "dm decimetre decimetres decimeter decimeters"},
	{Length, 0.001, "mm millimetre millimetres millimeter millimeters millimètres milímetros milimetros millimetri мм"},
	{Length, 1000, "km kilometre kilometres kilometer kilometers"},
	{Length, foot, "ft foot feet ' pies pieds fuß fuss voet"},
	{Length, 1200.0 / 3937, "ftUS us-ft usft usfeet ussurveyfeet ussurveyfoot surveyfeet"},
	{Length, 6 * foot, "fathoms fathom fm"},
	{Length, 0.0254, "in inch inches"},
	{Speed, 1, "m/s ms-1 mps m/sec metres/second meters/second meter/second metrespersecond meterspersecond"},
	{Speed, 0.01, "cm/s cms-1 cm/sec"},
	{Speed, 0.001, "mm/s mms-1"},
	{Speed, foot, "ft/s fts-1 fps ft/sec feet/second feetpersecond"},
	{Speed, 1852.0 / 3600, "knots knot kn kt kts knoten knopen noeuds nœuds nudos nodi"},
	{Speed, 1 / 3.6, "km/h kmh-1 kmh kph kmph km/u"},
	{Speed, 0.44704, "mph miles/hour mi/h"},
	{Discharge, 1, "m3/s m3s-1 m3/sec cumec cumecs cms"},
	{Discharge, foot * foot * foot, "ft3/s ft3s-1 ft3/sec cfs cusec cusecs"},
	{Discharge, 1000 * foot * foot * foot, "kcfs"},
	{Discharge, 0.001, "l/s ls-1 l/sec litres/second liters/second"},
	{Discharge, 1000.0 / 86400, "ML/d ml/day megalitres/day"},
	{Pressure, 1, "Pa pascal pascals n/m2 nm-2"},
	{Pressure, 100, "hPa mb mbar millibar millibars hectopascal hectopascals"},
	{Pressure, 1000, "kPa"},
	{Pressure, 1e4, "dbar decibar decibars"},
	{Pressure, 6894.757293168, "psi"},
	{Span, 1, "s sec secs second seconds sekunden secondes seconden segundos"},
	{Span, 60, "min mins minute minutes minuten minutos"},
	{Span, 3600, "h hr hrs hour hours stunden heures uren horas"},
	{Span, 86400, "d day days tage jours dagen días"},
	{Angle, 1, "deg degree degrees ° degt °t degtrue degreestrue degreetrue degn °n degreesnorth degreeseast grad graden degrés grados"},
	{Angle, 180 / math.Pi, "rad radian radians"},
	{unread, 1, "°C degc celsius degreesc °f degf volt volts % psu ppt ntu bft beaufort"},
}

var squeeze = strings.NewReplacer(" ", "", "*", "", "^", "", ".", "", "·", "", "³", "3", "²", "2", "⁻", "-", "¹", "1", "per", "/", "º", "°", "_", "")

type knownUnit struct {
	dimension Dimension
	factor    float64
}

var unitsByName = func() map[string]knownUnit {
	byName := map[string]knownUnit{}
	for _, u := range units {
		for _, name := range strings.Fields(strings.ToLower(u.spellings)) {
			byName[squeeze.Replace(name)] = knownUnit{u.dimension, u.factor}
		}
	}
	return byName
}()

// lookUpUnit also knows any length or volume over any time.
func lookUpUnit(name string) (knownUnit, bool) {
	name = squeeze.Replace(strings.ToLower(name))
	if u, ok := unitsByName[name]; ok {
		return u, true
	}
	above, below, _ := strings.Cut(name, "/")
	side := strings.TrimSuffix(strings.TrimPrefix(strings.TrimPrefix(above, "cubic"), "cu"), "3")
	length, span := unitsByName[side], unitsByName[below]
	switch {
	case length.dimension != Length || span.dimension != Span:
		return knownUnit{}, false
	case side == above:
		return knownUnit{Speed, length.factor / span.factor}, true
	}
	return knownUnit{Discharge, math.Pow(length.factor, 3) / span.factor}, true
}

// multiples are the numbers that may stand before a unit, as in "0.1 m/s" and "1000 cfs".
var multiples = map[string]float64{"0.1": 0.1, "0.01": 0.01, "0.001": 0.001, "1/10": 0.1, "1/100": 0.01, "1000": 1000, "10^3": 1000, "10³": 1000}

// SI returns the name of the unit in which we hold the dimension.
func (d Dimension) SI() string {
	return map[Dimension]string{Length: "m", Speed: "m/s", Discharge: "m3/s", Pressure: "Pa", Span: "s", Angle: "deg"}[d]
}

// Unit returns the size of the named unit in SI units.
func Unit(name string, d Dimension) (float64, error) {
	if u, ok := lookUpUnit(name); ok && u.dimension == d {
		return u.factor, nil
	}
	if times, rest, _ := strings.Cut(name, " "); multiples[times] != 0 {
		if u, ok := lookUpUnit(rest); ok && u.dimension == d {
			return multiples[times] * u.factor, nil
		}
	}
	var usual []string
	for _, u := range units {
		if u.dimension == d {
			usual = append(usual, strings.Fields(u.spellings)[0])
		}
	}
	return 0, &Error{Problem: fmt.Sprintf("%s is no unit of %s", Quote(name), d), Fix: "use one of " + List(usual)}
}

var durationPart = regexp.MustCompile(`^\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([A-Za-z]+)`)

// Duration reads "600s", "10 min", "1.5h", "7d" or "1h30min" as seconds. A bare
// number is seconds. The result is finite, and may be negative.
func Duration(s string) (float64, error) {
	if v, ok := Number(s); ok {
		return v, nil
	}
	bad := &Error{Problem: Quote(s) + " is no duration", Fix: `write a number and one of s, min, h and d, such as "1.5h"`}
	rest, negative := strings.CutPrefix(strings.TrimPrefix(Name(s), "+"), "-")
	total := 0.0
	for first := true; first || rest != ""; first = false {
		m := durationPart.FindStringSubmatch(rest)
		if m == nil {
			return 0, bad
		}
		v, ok := Number(m[1])
		factor, err := Unit(m[2], Span)
		if total += v * factor; !ok || err != nil || math.IsInf(total, 0) {
			return 0, bad
		}
		rest = rest[len(m[0]):]
	}
	if negative {
		total = -total
	}
	return total, nil
}

// FormatDuration writes seconds for a message, in a unit that suits their size.
func FormatDuration(seconds float64) string {
	switch size := math.Abs(seconds); {
	case size >= 2*86400:
		return fmt.Sprintf("%.5g d", seconds/86400)
	case size >= 3600:
		return fmt.Sprintf("%.4g h", seconds/3600)
	case size >= 600:
		return fmt.Sprintf("%.4g min", seconds/60)
	}
	return fmt.Sprintf("%.5g s", seconds)
}
