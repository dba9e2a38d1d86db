package cluster

import (
	"embed"
	"io/fs"
	"path"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"text/template"
)

//go:embed templates
var templateFiles embed.FS

var templates = sync.OnceValue(func() *template.Template { return parseTemplates(templateFiles) })

// parseTemplates reads the templates. If they were checked out on Windows they may have
// carriage returns, which a shell would take as parts of words.
func parseTemplates(files fs.FS) *template.Template {
	all := template.New("").Funcs(template.FuncMap{"word": shellWord, "words": shellWords, "yaml": yamlText})
	names, _ := fs.Glob(files, "templates/*") // The pattern is valid.
	for _, name := range names {
		content, err := fs.ReadFile(files, name)
		if err != nil {
			panic(err)
		}
		template.Must(all.New(path.Base(name)).Parse(strings.ReplaceAll(string(content), "\r\n", "\n")))
	}
	return all
}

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
