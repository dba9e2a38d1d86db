package document

import "encoding/json"

// Schema is the part of JSON Schema (draft 7, which editors know best) that types need.
type Schema struct {
	Dialect           string             `json:"$schema,omitempty"`
	Ref               string             `json:"$ref,omitempty"`
	Title             string             `json:"title,omitempty"`
	Description       string             `json:"description,omitempty"`
	Type              string             `json:"type,omitempty"`
	Enum              []string           `json:"enum,omitempty"`
	Pattern           string             `json:"pattern,omitempty"`
	Minimum           *float64           `json:"minimum,omitempty"`
	ExclusiveMinimum  *float64           `json:"exclusiveMinimum,omitempty"`
	Maximum           *float64           `json:"maximum,omitempty"`
	ExclusiveMaximum  *float64           `json:"exclusiveMaximum,omitempty"`
	Items             *Schema            `json:"items,omitempty"`
	MinItems          int                `json:"minItems,omitempty"`
	Required          []string           `json:"required,omitempty"`
	Properties        map[string]*Schema `json:"properties,omitempty"`
	PropertyNames     *Schema            `json:"propertyNames,omitempty"`
	PatternProperties map[string]*Schema `json:"patternProperties,omitempty"`
	// Additional is false, or the schema of the values under any other key.
	Additional  json.Marshaler     `json:"additionalProperties,omitempty"`
	AnyOf       []*Schema          `json:"anyOf,omitempty"`
	AllOf       []*Schema          `json:"allOf,omitempty"`
	If          *Schema            `json:"if,omitempty"`
	Then        *Schema            `json:"then,omitempty"`
	Definitions map[string]*Schema `json:"definitions,omitempty"`
}

// MarshalJSON lets a schema stand as another's Additional.
func (s *Schema) MarshalJSON() ([]byte, error) {
	type fields Schema
	return json.Marshal((*fields)(s))
}

// Ref points at one of the root schema's definitions.
func Ref(name string) *Schema { return &Schema{Ref: "#/definitions/" + name} }

// described returns a copy with a description. Draft 7 ignores whatever stands beside a $ref.
func (s *Schema) described(description string) *Schema {
	if s.Ref != "" {
		return &Schema{Description: description, AllOf: []*Schema{s}}
	}
	c := *s
	c.Description = description
	return &c
}
