# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  unknown_picture_format: cannot draw {path}; name a .png, .svg or .pdf file, or a .csv file for the
    plot's data
  plot_exists: "{path} exists; give another folder for the plots, or <force> to replace them"
  plot_name_taken: one of the plots would be saved as {path} too; give that file another name
  not_axes: axes is {axes:shown}; give Matplotlib axes, such as those of pyplot.subplots()
  bad_sounding_axes: axes is {axes:shown}; give one or two Matplotlib axes for each link with
    a signal, and this sounding has {links:of such link}
  bad_scenario_axes: axes is {axes:shown}; give up to four Matplotlib axes, for the delay profile,
    the Doppler spectra, the fading and the response
  no_such_port: <link> is from input {sent} to output {taken}, but the channel has {inputs:of input}
    and {outputs:of output}; they count from 0
  plot_needs_channel: <plot> draws one channel; name a profile or a scenario file before it, as in
    `chanlab profiles EVA <plot=eva.png>`
  only_for_plot: "{option} is for the picture; give <plot> too"
  only_for_one_channel: "{option} changes one channel; name a profile or a scenario file"
  picture_exists: "{path} exists; to replace it, or to choose another name, give one after <plot>"
  not_a_number_in_field: "{name} is {text:shown}; type a number such as {example}"
  live_needs_screen: "<live> needs a screen, and {reason}; run it on a desktop or under `ssh -X`, or
    leave it out and use <log> and <control>"

phrases:
  no_screen_is_set: there is none here
  screen_does_not_open: "Qt could not open one ({said})"
