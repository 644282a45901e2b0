# The words of each notice, by its code. base/notices.py describes the marks in them.

errors:
  unknown_picture_format: cannot draw {path}; name a .png, .svg or .pdf file, or a .csv file for the
    plot's data
  plot_exists: "{path} exists; give another folder for the plots, or <force> to replace them"
  plot_name_taken: one of the plots would be saved as {path} too; give that file another name
