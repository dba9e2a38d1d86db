package document

import (
	"flag"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

func TestAnyTextSurvivesAsKeyAndAsValue(t *testing.T) {
	awkward := rapid.StringOf(rapid.SampledFrom([]rune("aN1 \n\t\r:#-|,[{\"'\\<~.\u00a0\u0085\u2028\ufeff火")))
	text := rapid.OneOf(rapid.String(), awkward, rapid.Map(awkward, func(s string) string { return s + "\n" }), rapid.Just(strings.Repeat("\x01", 300)))
	rapid.Check(t, func(t *rapid.T) {
		key, value := text.Draw(t, "key"), text.Draw(t, "value")
		root, _ := Parse("f", "outer: {inner: {}}")
		root.Get("outer").Put(key, value)
		root.Near("outer", "inner").Put(key, value)
		again, err := Parse("f", string(root.YAML()))
		if err != nil {
			t.Fatalf("%v in\n%s", err, root.YAML())
		}
		for _, got := range []*Node{again.Get("outer").Get(key), again.Near("outer", "inner").Get(key)} {
			if got == nil || got.Kind != Scalar || got.Text != value {
				t.Fatalf("got %+v from\n%s", got, root.YAML())
			}
		}
	})
}

func TestAnyNumberKeepsItsBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(-math.MaxFloat64, math.MaxFloat64).Draw(t, "x")
		if x == 0 {
			x = 0 // reading never gives a negative zero, so none is ever written
		}
		if got, _ := parseNumber(Format(x)); math.Float64bits(got) != math.Float64bits(x) {
			t.Fatalf("%s reads back as %v", Format(x), got)
		}
	})
}
