package main

import (
	"github.com/spf13/cobra"

	"github.com/imssim/imssim/internal/config"
	"github.com/imssim/imssim/internal/describe"
)

func showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "show ID",
		Short:   "Describe a case or a check",
		Example: "  imssim show redirect.contact-urn\n  imssim show -c lab.yaml acme.fire",
		Args:    cobra.ExactArgs(1),
	}
	file := labFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := file.load(config.Describe)
		if err != nil {
			return err
		}
		return describe.Show(cmd.OutOrStdout(), settings, args[0])
	}
	return cmd
}
