package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/explain"
	"github.com/imssim/imssim/rules"
)

func urnCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "urn [NUMBER]",
		Short: "Say which URNs a UE may send for a number, and why",
		Long:  "Say which URNs a UE may send for a number, and why. With no number, print the whole\ntable, and the declared lists as EF_ECC records, NAS elements and an ANQP string.",
		Args:  cobra.MaximumNArgs(1),
	}
	lab := labFlag(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := lab.load(config.Inspect)
		if err != nil {
			return err
		}
		format := explain.Text
		if *asJSON {
			format = explain.JSON
		}
		if len(args) == 0 {
			return explain.Table(cmd.OutOrStdout(), settings.Situation(), settings.Profile, format)
		}
		var number rules.Number
		if err := number.UnmarshalText([]byte(strings.NewReplacer(" ", "", "-", "").Replace(args[0]))); err != nil {
			return err
		}
		return explain.Number(cmd.OutOrStdout(), settings.Situation(), settings.Profile, number, format)
	}
	return cmd
}

func countryCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "country [CODE]",
		Short:     "List the country profiles, or print one to start your own from",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: rules.Countries(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				source, err := rules.Source(args[0])
				if err == nil {
					_, err = cmd.OutOrStdout().Write(source)
				}
				return err
			}
			for _, code := range rules.Countries() {
				profile, err := rules.Country(code)
				if err != nil {
					return err
				}
				fmt.Fprintf(cmd.OutOrStdout(), "%-8s %s\n", code, profile.Name)
			}
			return nil
		},
	}
}
