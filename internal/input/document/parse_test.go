package document

import "testing"

func TestAVersionDirectiveIsAcceptedAndKeepsTheLines(t *testing.T) {
	for _, version := range []string{"1.1", "1.2"} {
		root, err := Parse("f", "# made 1.2.2026\n%YAML "+version+"\n---\nx: 1.2\n")
		if x := root.Get("x"); err != nil || x.Text != "1.2" || x.Line != 4 {
			t.Errorf("version %s gave %+v, %v", version, x, err)
		}
	}
}
