package sweep

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]Axis{
		" a.b = 1, 2 ":            {[]string{"a.b"}, [][]string{{"1"}, {"2"}}},
		`m=["dc","4dvar"],["dc"]`: {[]string{"m"}, [][]string{{`["dc","4dvar"]`}, {`["dc"]`}}},
		"f={law='a',n=1},{n=2}":   {[]string{"f"}, [][]string{{"{law='a',n=1}"}, {"{n=2}"}}},
		`t="a,\",b",St Mary's,c`:  {[]string{"t"}, [][]string{{`"a,\",b"`}, {"St Mary's"}, {"c"}}},
		"s=2020-01-01T06:00:00Z":  {[]string{"s"}, [][]string{{"2020-01-01T06:00:00Z"}}},
		"a:b=1:2,3:'x,y:z'":       {[]string{"a", "b"}, [][]string{{"1", "2"}, {"3", "'x,y:z'"}}},
	} {
		if got, err := ParseAxis(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestBadPlansAreRefused(t *testing.T) {
	for _, c := range []struct {
		vary  []string
		seeds int
		want  string
	}{
		{[]string{"sigma"}, 1, "names no key"},
		{[]string{"=1"}, 1, "names no key"},
		{[]string{"a="}, 1, "empty value"},
		{[]string{"a=1,,2"}, 1, "empty value"},
		{[]string{"a=1,1"}, 1, "twice"},
		{[]string{"a=1", "A=2"}, 1, "twice"},
		{[]string{"a=[1,2"}, 1, "partner"},
		{[]string{"a=1],2"}, 1, "partner"},
		{[]string{"a:b=1:2,3"}, 1, "2 keys"},
		{[]string{"truth.seed=1,2"}, 1, "--seeds"},
		{nil, -1, "at least 1"},
		{[]string{"a=1,2"}, math.MaxInt, "limit"},
	} {
		_, err := NewPlan(c.vary, c.seeds)
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q with %d seeds: got %v, want bad input with %q", c.vary, c.seeds, err, c.want)
		}
	}
}

func TestAxisReadsBack(t *testing.T) {
	value := rapid.StringMatching(`[a-z0-9.]{1,4}|"[a-z,:\[{]{0,4}"|\[[0-9](,[0-9]){0,3}\]|\{a=[0-9],b='[a-z,]'\}`)
	sharedtest.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfNDistinct(value, 1, 5, rapid.ID).Draw(t, "values")
		axis, err := ParseAxis("key=" + strings.Join(values, ","))
		if err != nil || !slices.Equal(slices.Concat(axis.Values...), values) {
			t.Fatalf("got %q, %v", axis.Values, err)
		}
	})
}

func TestAnyAxisIsWholeOrRefused(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		axis, err := ParseAxis(rapid.StringMatching(`[a:]{0,3}=?[ab1,:'"\\\[\]{} ]{0,12}`).Draw(t, "text"))
		if err == nil && len(axis.Values) == 0 {
			t.Fatal("an axis with no values")
		}
		for _, values := range axis.Values {
			if len(values) != len(axis.Keys) {
				t.Fatalf("%q for the keys %q", values, axis.Keys)
			}
		}
	})
}
