package progress

import "errors"

// Format is the form of a log's messages. It serves as a flag's value.
type Format string

// The formats.
const (
	Text Format = "text"
	// JSON is one object on each line.
	JSON Format = "json"
)

// Set accepts the name of a format.
func (f *Format) Set(name string) error {
	if Format(name) != Text && Format(name) != JSON {
		return errors.New("must be text or json")
	}
	*f = Format(name)
	return nil
}

func (f *Format) String() string { return string(*f) }

// Type names the flag's value in help.
func (*Format) Type() string { return "FORMAT" }
