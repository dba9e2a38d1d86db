//go:build integration && unix

package main

import (
	"strings"
	"testing"
)

func TestCommandsInTheManualThatNeedOtherProgramsWork(t *testing.T) {
	// The manual copies to an rclone remote named store. Here that is the test's own folder.
	t.Setenv("RCLONE_CONFIG_STORE_TYPE", "local")
	forEachPage(t, func(t *testing.T, _, page string) {
		if strings.Contains(page, "<!-- needs: ") {
			follow(t, page, true)
		}
	})
}
