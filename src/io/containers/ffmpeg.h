#pragma once

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libswscale/swscale.h>
}

namespace reconstruct {

/// FFmpeg's functions. Its libraries bring over a hundred others, so they are loaded when the first video is
/// opened, not at every start.
struct Ffmpeg {
  static const Ffmpeg& get() {
    static const Ffmpeg loaded;
    return loaded;
  }

  static void* load(std::string_view name, int version) {
    void* library = dlopen(fmt::format("lib{}.so.{}", name, version).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr)
      throw std::runtime_error(fmt::format("videos need FFmpeg's libraries: {}", dlerror()));
    return library;
  }

  template <class Function>
  static Function symbol(void* library, const char* name) {
    return reinterpret_cast<Function>(dlsym(library, name));
  }

  void* avutil = load("avutil", LIBAVUTIL_VERSION_MAJOR);
  void* avcodec = load("avcodec", LIBAVCODEC_VERSION_MAJOR);
  void* avformat = load("avformat", LIBAVFORMAT_VERSION_MAJOR);
  void* swscale = load("swscale", LIBSWSCALE_VERSION_MAJOR);

// NOLINTNEXTLINE(bugprone-macro-parentheses): `name` is being declared.
#define RECONSTRUCT_IMPORT(lib, name) decltype(&::name) name = symbol<decltype(&::name)>(lib, #name)
  RECONSTRUCT_IMPORT(avformat, avformat_open_input);
  RECONSTRUCT_IMPORT(avformat, avformat_close_input);
  RECONSTRUCT_IMPORT(avformat, av_read_frame);
  RECONSTRUCT_IMPORT(avformat, av_seek_frame);
  RECONSTRUCT_IMPORT(avcodec, avcodec_find_decoder);
  RECONSTRUCT_IMPORT(avcodec, avcodec_alloc_context3);
  RECONSTRUCT_IMPORT(avcodec, avcodec_free_context);
  RECONSTRUCT_IMPORT(avcodec, avcodec_parameters_to_context);
  RECONSTRUCT_IMPORT(avcodec, avcodec_open2);
  RECONSTRUCT_IMPORT(avcodec, avcodec_send_packet);
  RECONSTRUCT_IMPORT(avcodec, avcodec_receive_frame);
  RECONSTRUCT_IMPORT(avcodec, avcodec_flush_buffers);
  RECONSTRUCT_IMPORT(avcodec, av_packet_alloc);
  RECONSTRUCT_IMPORT(avcodec, av_packet_free);
  RECONSTRUCT_IMPORT(avcodec, av_packet_unref);
  RECONSTRUCT_IMPORT(avutil, av_frame_alloc);
  RECONSTRUCT_IMPORT(avutil, av_frame_free);
  RECONSTRUCT_IMPORT(avutil, av_dict_get);
  RECONSTRUCT_IMPORT(avutil, av_dict_set);
  RECONSTRUCT_IMPORT(avutil, av_dict_free);
  RECONSTRUCT_IMPORT(avutil, av_strerror);
  RECONSTRUCT_IMPORT(avutil, av_log_set_level);
  RECONSTRUCT_IMPORT(swscale, sws_getContext);
  RECONSTRUCT_IMPORT(swscale, sws_getCoefficients);
  RECONSTRUCT_IMPORT(swscale, sws_setColorspaceDetails);
  RECONSTRUCT_IMPORT(swscale, sws_scale);
  RECONSTRUCT_IMPORT(swscale, sws_freeContext);
#undef RECONSTRUCT_IMPORT

 private:
  Ffmpeg() { av_log_set_level(AV_LOG_QUIET); }
};

}  // namespace reconstruct
