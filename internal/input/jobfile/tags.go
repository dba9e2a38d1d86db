package jobfile

import (
	"slices"
	"strings"

	doc "github.com/riskagg/aggregate/internal/input/document"
)

const (
	maxTags = 50
	// MaxMeasuredSegments is the most values that a tag may have, if each is to have figures of its own.
	// Each takes a column of every block, and accumulators.
	MaxMeasuredSegments = 500
	tagPrefix           = "tag."
)

// Segment is the risks that have one value of a tag.
type Segment struct {
	Name  string // such as country=IT
	Tag   string
	Risks []int
	// AllocationOnly is set where the tag has too many values to measure each.
	AllocationOnly bool
}

func segmentName(tag, value string) string { return tag + "=" + value }

// TagOf splits a segment's name into its tag and its value.
func TagOf(segment string) (tag, value string) {
	tag, value, _ = strings.Cut(segment, "=")
	return tag, value
}

func tagsField() doc.Field[RiskKeys] {
	tags := doc.Then(doc.Map("tag", nameType()), func(r *doc.Reader, _ *doc.Node, tags []doc.Entry[string]) (segments []string) {
		for _, e := range tags {
			checkTagName(r, e.At, e.Name)
			segments = append(segments, segmentName(e.Name, strings.TrimSpace(e.Value)))
		}
		return segments
	})
	return doc.Key("tags", "Other ways to split the total, such as {country: IT}. Each value is a node, country=IT.", tags, func(k *RiskKeys) *[]string { return &k.Tags })
}

func checkTagName(r *doc.Reader, at doc.Place, tag string) {
	if checkLength(r, at, tag); strings.TrimSpace(tag) == "" || strings.Contains(tag, "=") {
		r.Fail(at, "the tag %s must have a name without =, which stands between a tag and its value", doc.Quote(tag))
	}
}

// setTag gives a risk from a table its value of a tag, in place of any from the fill.
func (tr *tableReader) setTag(risk *Risk, c *column, value string) {
	segment, known := c.segments[value]
	if !known {
		segment = segmentName(c.tag, value) // A million rows share a few names.
		c.segments[value] = segment
	}
	filled := slices.IndexFunc(risk.Tags, func(other string) bool { return strings.HasPrefix(other, segment[:len(c.tag)+1]) })
	if risk.Tags = slices.Clone(risk.Tags); filled >= 0 {
		risk.Tags[filled] = segment
	} else {
		risk.Tags = append(risk.Tags, segment)
	}
}

// listSegments lists the tags, and each one's values, in the order in which the job first names them.
func (j *Job) listSegments(r *doc.Reader) {
	var tags []string
	byTag, byName := map[string][]*Segment{}, map[string]*Segment{}
	for i, risk := range j.Risks {
		for _, name := range risk.Tags {
			if byName[name] == nil {
				tag, _ := TagOf(name)
				if byTag[tag] == nil {
					tags = append(tags, tag)
				}
				byName[name] = &Segment{Name: name, Tag: tag}
				byTag[tag] = append(byTag[tag], byName[name])
			}
			byName[name].Risks = append(byName[name].Risks, i)
		}
	}
	if len(tags) > maxTags {
		r.Fail(j.At.Get("risks"), "the risks have %d tags, and the limit is %d", len(tags), maxTags)
		return
	}
	for _, tag := range tags {
		for _, segment := range byTag[tag] {
			segment.AllocationOnly = len(byTag[tag]) > MaxMeasuredSegments
			j.Segments = append(j.Segments, *segment)
		}
	}
}
