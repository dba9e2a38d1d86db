package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/riskagg/aggregate/internal/input/problem"
)

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   *T
	allowed []string
}

func addChoice[T ~string](command *cobra.Command, name string, value *T, usage string, allowed ...T) {
	c := choice[T]{value: value}
	for _, word := range allowed {
		c.allowed = append(c.allowed, string(word))
	}
	command.Flags().Var(c, name, usage+": "+strings.Join(c.allowed, ", "))
	cobra.CheckErr(command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.allowed, cobra.ShellCompDirectiveNoFileComp)))
}

func (c choice[T]) String() string { return string(*c.value) }
func (choice[T]) Type() string     { return "NAME" }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.allowed, word) {
		return fmt.Errorf("it takes %s%s", strings.Join(c.allowed, ", "), problem.Suggest(word, c.allowed))
	}
	*c.value = T(word)
	return nil
}
