package chart

import (
	"encoding/xml"
	"html/template"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/plot/plotter"
	"pgregory.net/rapid"

	"github.com/riskagg/aggregate/internal/num/near"
)

type drawing struct {
	Paths []struct {
		Class string `xml:"class,attr"`
		D     string `xml:"d,attr"`
	} `xml:"path"`
	Texts []string `xml:"text"`
}

var number = regexp.MustCompile(`-?[\d.]+`)

func coordinates(path string) []float64 {
	var all []float64
	for _, digits := range number.FindAllString(path, -1) {
		x, _ := strconv.ParseFloat(digits, 64)
		all = append(all, x)
	}
	return all
}

func TestBarsAreToScaleAndNamesStayText(t *testing.T) {
	const name = `</text><a>地震`
	var d drawing
	if err := xml.Unmarshal([]byte(Rows{Description: `"`, Rows: []Row{
		{Name: name, Bars: []Bar{{To: 30, Ink: Main}, {To: -10, Ink: Warm}}},
	}}.SVG()), &d); err != nil {
		t.Fatal(err)
	}
	up, down := coordinates(d.Paths[len(d.Paths)-2].D), coordinates(d.Paths[len(d.Paths)-1].D)
	if ratio := (up[2] - up[0]) / (down[2] - down[0]); !near.Within(ratio, 3, 0.005) || up[0] != down[2] {
		t.Errorf("bars of 30 and -10 run over %v and %v", up, down)
	}
	if !slices.Contains(d.Texts, name) {
		t.Errorf("texts %q lack the name", d.Texts)
	}
}

func TestAnyFiniteValuesStayInsideTheChart(t *testing.T) {
	values := rapid.OneOf(rapid.Float64Range(-1e300, 1e300), rapid.SampledFrom([]float64{0, 1, 1 + 1e-15, 5e-324}))
	rapid.Check(t, func(t *rapid.T) {
		a, b := values.Draw(t, "a"), values.Draw(t, "b")
		for _, svg := range []template.HTML{
			Rows{Rows: []Row{{Bars: []Bar{{From: a, To: b, Ink: Main}}, Dots: []Dot{{a, Grey}}}}}.SVG(),
			Lines{X: Axis{Log: true}, Lines: []Line{{Main, plotter.XYs{{X: 2, Y: a}, {X: 200, Y: b}}}}}.SVG(),
		} {
			var d drawing
			if err := xml.Unmarshal([]byte(svg), &d); err != nil {
				t.Fatal(err)
			}
			for _, path := range d.Paths {
				if all := coordinates(path.D); !(slices.Min(all) >= 0 && slices.Max(all) <= Width) {
					t.Fatalf("%s runs over %s", path.Class, path.D)
				}
			}
		}
	})
}
