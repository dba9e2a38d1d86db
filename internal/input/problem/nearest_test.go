package problem

import (
	"fmt"
	"testing"
)

func TestTheNearestNameIsSuggested(t *testing.T) {
	known := []string{"df", "mu", "sd", "sigma", "mean", "main", "loadings", "Öl"}
	for typed, name := range map[string]string{
		"fd": "df", "UM": "mu", "ds": "sd", "lö": "Öl", "simga": "sigma", "mena": "mean", "loading": "loadings",
		"xy": "", "q": "", "variance": "",
	} {
		want := ""
		if name != "" {
			want = fmt.Sprintf("; did you mean %q?", name)
		}
		if got := Suggest(typed, known); got != want {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}

func TestNoTermOfStatisticsIsOfferedForAnother(t *testing.T) {
	known := []string{"mean", "min", "scale", "pd", "gpd", "lognormal", "sd"}
	for _, typed := range []string{"median", "medain", "max", "shape", "lgd", "gev", "normal", "se"} {
		if got := Suggest(typed, known); got != "" {
			t.Errorf("%s: got %q", typed, got)
		}
	}
}
