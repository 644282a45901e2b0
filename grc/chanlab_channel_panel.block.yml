id: chanlab_channel_panel
label: Channel Panel
category: '[Channel Lab]'
flags: [python]

parameters:
- id: channel
  label: Channel ID
  dtype: string
  default: chanlab_fading_channel_0
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

asserts:
- ${ chanlab.grc._panel_editor.names_a_channel(locals()) }

templates:
  imports: from gnuradio import chanlab
  make: |-
    chanlab.channel_panel(self.${context.get('channel')()})
    <% win = 'self.%s.widget' % id %>
    ${gui_hint() % win}

documentation: |-
  Shows a channel's delay profile, Doppler spectra, fading and frequency response from its true gains, with the levels and the clipping at both ends. Its controls change the profile, Doppler shift, delay spread, SNR and gain, and bypass, freeze or rewind the channel. For a network it shows the map and each link.

  It has no streams, and needs no connection.

  Channel ID: the ID of a Fading Channel or Network Channel block in this flowgraph. View > Show All Block IDs shows them.

file_format: 1
