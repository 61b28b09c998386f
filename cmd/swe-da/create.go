package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"swe-da/cases"
	"swe-da/internal/setup/adcirc"
)

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init [NAME [DIR]]",
		Short:   "Write out a built-in case; with no name, list them",
		Example: "  swe-da init balzano\n  swe-da init estuary my-coast",
		Args:    cobra.MaximumNArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveFilterDirs
			}
			var names []cobra.Completion
			for _, c := range cases.List() {
				names = append(names, cobra.CompletionWithDesc(c.Name, c.Summary))
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listCases(cmd)
			}
			return writeCase(cmd, args[0], args[1:])
		},
	}
}

func listCases(cmd *cobra.Command) error {
	w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 3, ' ', 0)
	for _, c := range cases.List() {
		fmt.Fprintf(w, "%s\t%s\n", c.Name, c.Summary)
	}
	fmt.Fprintln(w, "\nWrite one out with: swe-da init NAME [DIR]")
	return w.Flush()
}

func writeCase(cmd *cobra.Command, name string, rest []string) error {
	c, err := cases.Find(name)
	if err != nil {
		return err
	}
	dir := c.Name
	if len(rest) > 0 {
		dir = rest[0]
	}
	paths, err := cases.Write(c.Name, dir)
	if err != nil {
		return err
	}
	for _, path := range paths {
		fmt.Fprintln(cmd.OutOrStdout(), path)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "\nNext: swe-da run %s\n", filepath.Join(dir, c.Main))
	return nil
}

func newImportCommand() *cobra.Command {
	parent := &cobra.Command{
		Use:   "import adcirc DIR --out CASE",
		Short: "Write a case from another model's files",
		// Cobra comes here only when it knows no such model.
		Args: func(*cobra.Command, []string) error {
			return errors.New("name the model to import from, which can be: adcirc")
		},
		Run:                func(*cobra.Command, []string) {},
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
	}
	parent.AddCommand(newImportADCIRCCommand())
	return parent
}

func newImportADCIRCCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:               "adcirc DIR --out CASE",
		Short:             "Write a case from fort.14, fort.15 and fort.13",
		Example:           "  swe-da import adcirc runs/inlet --out inlet.toml",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			imported, err := adcirc.Import(args[0], out)
			if err != nil {
				return err
			}
			for _, warning := range imported.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
			}
			imported.Print(cmd.OutOrStdout())
			return nil
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the case to the file `CASE`")
	cmd.Flags().BoolP("quiet", "q", false, "has no effect, since there is no progress to show")
	cmd.Flag("quiet").Hidden = true
	_ = cmd.MarkFlagRequired("out") // the flag exists
	return cmd
}
