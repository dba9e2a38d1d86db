package cluster

import (
	"embed"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"text/template"
)

//go:embed templates
var templateFiles embed.FS

var templates = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{"word": shellWord, "words": shellWords, "yaml": yamlText}
	return template.Must(template.New("").Funcs(functions).ParseFS(templateFiles, "templates/*"))
})

// render fills in a template. These are part of the program, so a failure is a bug.
func render[T any](name string, data T) string {
	var filled strings.Builder
	if err := templates().ExecuteTemplate(&filled, name, data); err != nil {
		panic(err)
	}
	return filled.String()
}

var plainWord = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(--[a-z-]+=)?[\w./:,%+-]+$`) })

// shellWord returns s as one word that a POSIX shell takes literally.
func shellWord(s string) string {
	if plainWord().MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}

func shellWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellWord(word)
	}
	return strings.Join(quoted, " ")
}

// yamlText returns s as a YAML scalar: a readable block at the given indentation
// if s is a script in plain ASCII, and otherwise a quoted string with escapes.
func yamlText(indent int, s string) string {
	unusual := func(r rune) bool { return r != '\n' && (r < ' ' || r > '~') }
	if !strings.HasPrefix(s, "#") || !strings.HasSuffix(s, "\n") || strings.ContainsFunc(s, unusual) {
		return strconv.QuoteToASCII(s)
	}
	return "|+" + strings.ReplaceAll("\n"+s[:len(s)-1], "\n", "\n"+strings.Repeat(" ", indent))
}
