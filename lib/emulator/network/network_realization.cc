#include "emulator/network/network_realization.h"

namespace gr::chanlab::dsp {

network_realization::network_realization(network_spec spec, worker_threads& threads)
    : d_spec(std::move(spec)), d_plan(plan_network(d_spec)),
      d_first_input(first_ports(d_spec.senders)), d_first_output(first_ports(d_spec.receivers)),
      d_threads(threads), d_lone(d_spec.links.size()), d_has_lone_link(d_spec.receivers.size()),
      // The past is that of the largest transform, so that any replacement finds all it needs.
      d_inputs(d_first_input.back(),
               recent_input(section_plan::largest_fft / 4, d_plan.fft_size, d_plan.fft_size))
{
    for (int worker = 0; worker < threads.count(); ++worker)
        d_renderers.emplace_back(d_spec, d_plan);
    int ports = 0;
    for (size_t i = 0; i < d_lone.size(); ++i) {
        if (d_plan.links[i].is_shared())
            continue;
        const link_spec& link = d_spec.links[i];
        d_lone[i] = std::make_unique<realization>(*link.channel, threads);
        d_has_lone_link[link.receiver] = true;
        ports = std::max({ports, link.channel->inputs, link.channel->outputs});
    }
    d_lone_inputs.resize(size_t(ports) * network_chunk::longest);
    d_lone_outputs.resize(d_lone_inputs.size());
}

void network_realization::add_lone_link(size_t index, const network_chunk& work)
{
    const link_spec& link = d_spec.links[index];
    network_energies& energies = d_renderers.front().energies();
    chunk own{{}, {}, link.channel->inputs, link.channel->outputs, work.time, work.count};
    for (int port = 0; port < own.inputs; ++port) {
        own.in[port] = work.in[d_first_input[link.sender] + port];
        if (const float scale = work.scales[link.sender]; scale != 1) {
            cfloat* scaled = &d_lone_inputs[port * network_chunk::longest];
            std::fill_n(scaled, work.count, cfloat(0));
            kernels().add_ramped(own.in[port], scale, 0, scaled, work.count);
            own.in[port] = scaled;
        }
        energies.link_in[index] += energy_of(own.in[port], work.count);
    }
    for (int port = 0; port < own.outputs; ++port)
        own.out[port] = &d_lone_outputs[port * network_chunk::longest];
    d_lone[index]->process(own, 1);
    for (int port = 0; port < own.outputs; ++port) {
        energies.link_out[index] += energy_of(own.out[port], work.count);
        kernels().add_ramped(own.out[port], 1, 0, work.out[d_first_output[link.receiver] + port],
                             work.count);
    }
}

void network_realization::add_lone_links(const network_chunk& work)
{
    for (size_t receiver = 0; receiver < d_has_lone_link.size(); ++receiver)
        if (d_has_lone_link[receiver])
            for (int port = d_first_output[receiver]; port < d_first_output[receiver + 1]; ++port)
                std::fill_n(work.out[port], work.count, cfloat(0));
    for (size_t index = 0; index < d_lone.size(); ++index)
        if (d_lone[index])
            add_lone_link(index, work);
}

void network_realization::process(const network_chunk& work)
{
    add_lone_links(work);
    for (size_t port = 0; port < d_inputs.size(); ++port)
        d_inputs[port].push(work.in[port], work.count);

    constexpr int length = network_plan::tile_samples;
    const int lead = int(work.time - floor_to_multiple(work.time, length));
    d_threads.share((lead + work.count + length - 1) / length, [&](int worker, int item) {
        const int first = std::max(0, item * length - lead);
        const int end = std::min(work.count, (item + 1) * length - lead);
        d_renderers[worker].render(
            {d_inputs.data(), work.scales, work.out, work.time + first, first, end - first});
    });
}

void network_realization::move_energies_into(network_energies& totals)
{
    for (network_renderer& each : d_renderers)
        each.energies().move_into(totals);
}

const path_gains& network_realization::gains_of(size_t link) const
{
    return d_lone[link] ? d_lone[link]->first_line() : d_renderers.front().link(link)->gains();
}

std::unique_ptr<true_paths> network_realization::copy_paths(size_t link) const
{
    if (d_lone.at(link))
        return d_lone[link]->copy_paths();
    return std::make_unique<true_paths>(*d_spec.links[link].channel, std::vector{&gains_of(link)},
                                        0);
}

// A link that was shared before has kept no past of its own.
int network_realization::lead() const
{
    int longest = 0;
    for (const auto& lone : d_lone)
        longest = std::max(longest, lone ? lone->past() : 0);
    return longest;
}

int network_realization::carry_on(network_realization& old, int64_t time)
{
    for (size_t port = 0; port < d_inputs.size(); ++port)
        d_inputs[port].take_past_of(old.d_inputs[port]);
    int missing = 0;
    for (size_t link = 0; link < d_lone.size(); ++link) {
        if (!d_lone[link])
            for (network_renderer& each : d_renderers)
                each.link(link)->gains().carry_on(old.gains_of(link), {time, time});
        else if (old.d_lone[link])
            missing = std::max(missing, d_lone[link]->carry_on(*old.d_lone[link], time, false));
        else
            missing = std::max(missing, d_lone[link]->carry_on(old.gains_of(link), time));
    }
    return missing;
}

} // namespace gr::chanlab::dsp
